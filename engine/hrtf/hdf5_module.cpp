#include "engine/hrtf/hdf5_module.hpp"

#include <hdf5.h>

#include <algorithm>
#include <array>
#include <deque>
#include <map>
#include <mutex>
#include <numeric>
#include <stdexcept>
#include <vector>

#include "base/module.hpp"

namespace upmix {
namespace {

constexpr double most_values = 1 << 28;  // in one variable: 1 GiB

class Hdf5Id {
public:
    explicit Hdf5Id(hid_t id) noexcept : id_(id) {}
    Hdf5Id(const Hdf5Id&) = delete;
    Hdf5Id& operator=(const Hdf5Id&) = delete;
    ~Hdf5Id() {
        if (valid()) {
            H5Idec_ref(id_);
        }
    }

    [[nodiscard]] bool valid() const noexcept { return id_ >= 0; }
    [[nodiscard]] hid_t get() const noexcept { return id_; }

private:
    hid_t id_;
};

std::string text_attribute(hid_t object, const char* name) {
    const Hdf5Id attribute(H5Aopen(object, name, H5P_DEFAULT));
    const Hdf5Id type(H5Aget_type(attribute.get()));
    const Hdf5Id space(H5Aget_space(attribute.get()));
    if (H5Tget_class(type.get()) != H5T_STRING || H5Sget_simple_extent_npoints(space.get()) != 1) {
        return {};
    }
    if (H5Tis_variable_str(type.get()) > 0) {
        char* text = nullptr;
        H5Aread(attribute.get(), type.get(), static_cast<void*>(&text));
        const std::unique_ptr<char, herr_t (*)(void*)> owner(text, H5free_memory);
        return text != nullptr ? text : "";
    }
    std::string text(H5Tget_size(type.get()), '\0');
    H5Aread(attribute.get(), type.get(), text.data());
    return text;
}

/// The variables that headphones need, laid out as libmysofa would.
class SofaInMemory : public MYSOFA_HRTF {
public:
    SofaInMemory() : MYSOFA_HRTF{} {}
    SofaInMemory(const SofaInMemory&) = delete;
    SofaInMemory& operator=(const SofaInMemory&) = delete;

    /// False if the file is damaged.
    [[nodiscard]] bool read(hid_t file) {
        attributes = read_attributes(file, {"SOFAConventions", "DataType"});
        std::map<std::string, MYSOFA_ARRAY*> wanted{
            {"ListenerPosition", &ListenerPosition},
            {"ListenerUp", &ListenerUp},
            {"ListenerView", &ListenerView},
            {"ReceiverPosition", &ReceiverPosition},
            {"SourcePosition", &SourcePosition},
            {"EmitterPosition", &EmitterPosition},
            {"Data.IR", &DataIR},
            {"Data.SamplingRate", &DataSamplingRate},
            {"Data.Delay", &DataDelay},
        };
        for (const char* name :
             {"SourceView", "SourceUp", "Data.SOS", "Data.Real", "Data.Imag", "N"}) {
            wanted[name] = &arrays_.emplace_back();
            variables =
                &variables_.emplace_back(MYSOFA_VARIABLE{variables, keep(name), wanted[name]});
        }
        return std::ranges::all_of(wanted, [&](const auto& variable) {
            const htri_t exists = H5Lexists(file, variable.first.c_str(), H5P_DEFAULT);
            return exists == 0 ||
                   (exists > 0 && read_array(file, variable.first, *variable.second));
        });
    }

private:
    char* keep(std::string text) { return texts_.emplace_back(std::move(text)).data(); }

    MYSOFA_ATTRIBUTE* read_attributes(hid_t object, std::initializer_list<const char*> names) {
        MYSOFA_ATTRIBUTE* list = nullptr;
        for (const char* name : names) {
            list = &attributes_.emplace_back(
                MYSOFA_ATTRIBUTE{list, keep(name), keep(text_attribute(object, name))});
        }
        return list;
    }

    bool read_array(hid_t file, const std::string& name, MYSOFA_ARRAY& array) {
        const Hdf5Id dataset(H5Dopen2(file, name.c_str(), H5P_DEFAULT));
        const Hdf5Id space(H5Dget_space(dataset.get()));
        std::array<hsize_t, H5S_MAX_RANK> sizes{};
        const int rank = H5Sget_simple_extent_dims(space.get(), sizes.data(), nullptr);
        if (rank < 0) {
            return false;
        }
        if (std::accumulate(sizes.begin(), sizes.begin() + rank, 1.0, [](double all, hsize_t one) {
                return all * static_cast<double>(one);
            }) > most_values) {
            throw std::runtime_error("its " + name + " is larger than 1 GiB");
        }
        std::vector<float>& values =
            values_.emplace_back(std::max<hssize_t>(0, H5Sget_simple_extent_npoints(space.get())));
        array = {values.data(), static_cast<unsigned>(values.size()),
                 read_attributes(dataset.get(), {"Type", "Units"})};
        if (rank >= 3 && (name == "Data.IR" || name == "Data.SOS" || name == "Data.Real")) {
            const bool emitters_first = text_attribute(file, "DataType").starts_with("FIRE");
            M = static_cast<unsigned>(sizes[0]);
            R = static_cast<unsigned>(sizes[1]);
            N = static_cast<unsigned>(sizes[rank > 3 && emitters_first ? 3 : 2]);
            E = rank > 3 ? static_cast<unsigned>(sizes[emitters_first ? 2 : 3]) : 1;
        }
        return values.empty() || H5Dread(dataset.get(), H5T_NATIVE_FLOAT, H5S_ALL, H5S_ALL,
                                         H5P_DEFAULT, values.data()) >= 0;
    }

    // What the base class points to. A deque never moves its elements.
    std::deque<std::string> texts_;
    std::deque<std::vector<float>> values_;
    std::deque<MYSOFA_ATTRIBUTE> attributes_;
    std::deque<MYSOFA_ARRAY> arrays_;
    std::deque<MYSOFA_VARIABLE> variables_;
};

std::shared_ptr<const MYSOFA_HRTF> load_sofa(const std::string& path) {
    static std::mutex mutex;  // most builds of the library take one thread at a time
    const std::scoped_lock lock(mutex);
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
    const Hdf5Id file(H5Fopen(path.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT));
    auto sofa = std::make_shared<SofaInMemory>();
    return file.valid() && sofa->read(file.get()) ? sofa : nullptr;
}

}  // namespace
}  // namespace upmix

const void* upmix_module(const char* version) {
    static constexpr upmix::Hdf5Module module{upmix::load_sofa};
    H5dont_atexit();  // after a damaged file, its cleaning up prints complaints
    return std::string_view(version) == UPMIX_VERSION ? &module : nullptr;
}
