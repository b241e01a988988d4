#include "engine/equaliser/last_good.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <concepts>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <stdexcept>
#include <string_view>
#include <tuple>
#include <type_traits>

#include "base/file_io.hpp"
#include "base/state_folder.hpp"

namespace upmix {
namespace {

constexpr std::string_view copy_kind = "equaliser";
/// Raise it when a stored type changes. Copies in another format are then passed over.
constexpr int copy_format = 2;
/// Each file that was ever tried leaves a copy. Past this many, the oldest go.
constexpr std::size_t most_copies = 64;

template <typename Type, typename... Types>
concept OneOf = (std::same_as<std::remove_const_t<Type>, Types> || ...);

template <typename Type>
concept Scalar = std::is_arithmetic_v<Type> || std::is_enum_v<Type>;

/// A stored struct's members. It binds them all, so one that is added cannot be forgotten here.
template <typename Struct>
auto members_of(Struct& whole) {
    if constexpr (OneOf<Struct, GraphicEq>) {
        auto& [a] = whole;
        return std::tie(a);
    } else if constexpr (OneOf<Struct, GraphicEq::Point, ImpulseResponse>) {
        auto& [a, b] = whole;
        return std::tie(a, b);
    } else if constexpr (OneOf<Struct, EqualiserFile>) {
        auto& [a, b, c] = whole;
        return std::tie(a, b, c);
    } else if constexpr (OneOf<Struct, EqualiserFile::Section, EqualiserFile::Multichannel,
                               EqFilter::Shape>) {
        auto& [a, b, c, d] = whole;
        return std::tie(a, b, c, d);
    } else {
        static_assert(OneOf<Struct, EqCurve, EqFilter>);
        auto& [a, b, c, d, e] = whole;
        return std::tie(a, b, c, d, e);
    }
}

/// Values as this machine holds them, and each list after its length.
struct CopyWriter {
    template <typename Type>
    void put(const Type& value) {
        if constexpr (Scalar<Type>) {
            bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
        } else {
            std::apply([this](const auto&... member) { (this->put(member), ...); },
                       members_of(value));
        }
    }
    template <typename Item>
    void put(const std::vector<Item>& items) {
        put(std::uint64_t{items.size()});
        for (const Item& item : items) {
            put(item);
        }
    }
    void put(const std::shared_ptr<const ImpulseResponse>& response) { put(*response); }
    void put(const EqualiserFile::Channel& channel) {
        put(std::holds_alternative<Speaker>(channel));
        std::visit([this](auto named) { this->put(named); }, channel);
    }
    void put(const Layout* layout) { put(std::string(layout != nullptr ? layout->name : "")); }
    void put(const std::string& text) {
        put(std::uint64_t{text.size()});
        bytes += text;
    }
    void put(const std::map<std::string, bool>& flags) {
        put(std::uint64_t{flags.size()});
        for (const auto& [name, flag] : flags) {
            put(name);
            put(flag);
        }
    }

    std::string bytes;
};

/// Throws `std::logic_error` for bytes that `CopyWriter` did not write.
struct CopyReader {
    template <typename Type>
    void get(Type& value) {
        if constexpr (Scalar<Type>) {
            rest.copy(reinterpret_cast<char*>(&value), sizeof value);
            rest = rest.substr(sizeof value);
        } else {
            std::apply([this](auto&... member) { (this->get(member), ...); }, members_of(value));
        }
    }
    template <typename Item>
    void get(std::vector<Item>& items) {
        for (auto count = take<std::uint64_t>(); count > 0; --count) {
            items.push_back(take<Item>());
        }
    }
    void get(std::shared_ptr<const ImpulseResponse>& response) {
        response = std::make_shared<ImpulseResponse>(take<ImpulseResponse>());
    }
    void get(EqualiserFile::Channel& channel) {
        if (take<bool>()) {
            channel = take<Speaker>();
        } else {
            channel = take<std::size_t>();
        }
    }
    void get(const Layout*& layout) {
        const auto name = take<std::string>();
        layout = name.empty() ? nullptr : &layout_named(name);
    }
    void get(std::string& text) {
        const auto size = static_cast<std::size_t>(take<std::uint64_t>());
        text = rest.substr(0, size);
        rest = rest.substr(size);
    }
    void get(std::map<std::string, bool>& flags) {
        for (auto count = take<std::uint64_t>(); count > 0; --count) {
            get(flags[take<std::string>()]);
        }
    }
    template <typename Type>
    Type take() {
        Type value{};
        get(value);
        return value;
    }

    std::string_view rest;
};

/// The copy's first line.
std::string copy_heading(std::string_view body) {
    return fmt::format("upmixd equaliser {} {} {:016x}", copy_format, sizeof(std::size_t),
                       stable_hash(body));
}

/// What follows the heading, if that agrees with it.
std::optional<std::string> read_copy(const std::string& copy) {
    std::error_code absent;
    const std::uintmax_t size = std::filesystem::file_size(copy, absent);
    if (absent) {
        return std::nullopt;
    }
    std::ifstream file(copy, std::ios::binary);
    std::string heading;
    std::getline(file, heading);
    std::string body(size, '\0');
    body.resize(file.read(body.data(), static_cast<std::streamsize>(size)).gcount());
    return heading == copy_heading(body) ? std::optional(std::move(body)) : std::nullopt;
}

void erase_oldest_copies(const std::string& folder) {
    namespace fs = std::filesystem;
    std::vector<std::pair<fs::file_time_type, fs::path>> copies;
    std::error_code error;
    for (fs::directory_iterator entry(folder, error), end; !error && entry != end;
         entry.increment(error)) {
        if (entry->path().filename().native().starts_with(copy_kind)) {
            copies.emplace_back(entry->last_write_time(error), entry->path());
        }
    }
    while (copies.size() > most_copies) {
        const auto oldest =
            std::ranges::min_element(copies, {}, [](auto& one) { return one.first; });
        fs::remove(oldest->second, error);
        copies.erase(oldest);
    }
}

}  // namespace

void keep_last_good_equaliser(const EqualiserFile& file, const std::string& path,
                              const std::string& folder) {
    const std::string copy = folder + '/' + last_good_name(copy_kind, path);
    CopyWriter writer;
    writer.put(file);
    if (read_copy(copy) != writer.bytes) {
        update_file(copy, [&] { return copy_heading(writer.bytes) + '\n' + writer.bytes; });
        erase_oldest_copies(folder);
    }
}

std::optional<EqualiserFile> read_last_good_equaliser(const std::string& path,
                                                      const std::string& folder) {
    const std::optional<std::string> body =
        read_copy(folder + '/' + last_good_name(copy_kind, path));
    try {
        return body ? std::optional(CopyReader{*body}.take<EqualiserFile>()) : std::nullopt;
    } catch (const std::logic_error&) {
        return std::nullopt;
    }
}

}  // namespace upmix
