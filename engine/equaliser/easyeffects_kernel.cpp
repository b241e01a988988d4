#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <filesystem>

#include "base/text.hpp"
#include "dsp/core/samples.hpp"
#include "engine/equaliser/easyeffects.hpp"
#include "engine/equaliser/impulse_file.hpp"
#include "engine/equaliser/limits.hpp"
#include "engine/equaliser/scanner.hpp"
#include "engine/resampled_response.hpp"

namespace upmix {
namespace {

namespace fs = std::filesystem;

/// EasyEffects takes this level of the dry or the wet sound for none.
constexpr double mix_off_db = -100;

fs::path folder_from(const char* variable, const fs::path& otherwise) {
    const char* value = std::getenv(variable);
    return value != nullptr && *value != '\0' ? value : otherwise;
}

/// Around the preset first, and then where each version of EasyEffects and its Flatpak keep them.
std::vector<fs::path> kernel_folders(const fs::path& beside) {
    const fs::path home = folder_from("HOME", "/");
    const fs::path flatpak = home / ".var/app/com.github.wwmm.easyeffects";
    std::vector<fs::path> folders{beside, beside / "irs", beside / "../irs"};
    for (const fs::path& parent :
         {folder_from("XDG_DATA_HOME", home / ".local/share"),
          folder_from("XDG_CONFIG_HOME", home / ".config"), flatpak / "data", flatpak / "config"}) {
        folders.push_back(parent / "easyeffects/irs");
    }
    return folders;
}

/// Up to version 7.1 a preset gives a path, often on another machine, and since then a name.
std::optional<fs::path> find_kernel(const JsonValue& convolver, const fs::path& beside) {
    const std::string name = convolver["kernel-name"].text();
    const fs::path given = name.empty() ? convolver["kernel-path"].text() : name + ".irs";
    if (given.empty()) {
        return std::nullopt;
    }
    std::vector<fs::path> candidates{beside / given};
    for (const fs::path& folder : kernel_folders(beside)) {
        for (const char* extension : {".irs", ".wav", ".sofa"}) {
            candidates.push_back((folder / given.filename()).replace_extension(extension));
        }
    }
    const auto found = std::ranges::find_if(candidates, [](const fs::path& candidate) {
        std::error_code unreadable;
        return fs::exists(candidate, unreadable);
    });
    if (found == candidates.end()) {
        throw EqFault(fmt::format("its impulse response {} is missing; put that beside the preset",
                                  cite(given.filename().native())));
    }
    if (found->extension() == ".sofa") {
        throw EqFault(
            fmt::format("{} is a SOFA file; name it in headphones.file", found->native()));
    }
    return *found;
}

/// The gain that leaves white noise as loud as it was, on the loudest channel.
float automatic_gain(const std::vector<ImpulseResponse>& channels) {
    constexpr std::size_t ringing_frames = 256;
    double energy = 0;
    for (ImpulseResponse impulse : channels) {
        if (impulse.sample_rate != eq_reference_rate) {
            impulse.taps = resampled_response(impulse.taps, impulse.sample_rate, eq_reference_rate,
                                              ringing_frames, Passband::wide);
        }
        energy = std::max(energy, energy_of(impulse));
    }
    return energy > 0 ? static_cast<float>(1 / std::sqrt(energy)) : 1;
}

float mix_gain(const JsonValue& level, double absent_db) {
    const double db =
        level.number(absent_db, eq_limits::lowest_gain_db, eq_limits::highest_gain_db);
    return db > mix_off_db ? static_cast<float>(std::pow(10.0, db / 20)) : 0;
}

}  // namespace

std::optional<EqualiserFile::Multichannel> easyeffects_kernel(const JsonValue& convolver,
                                                              const std::string& preset_path,
                                                              const ImpulseReader& read_impulse) {
    const std::optional<fs::path> path =
        find_kernel(convolver, fs::path(preset_path).parent_path());
    if (!path) {
        return std::nullopt;
    }
    EqualiserFile::Multichannel kernel = read_impulse(*path);
    const std::size_t count = kernel.channels.size();
    if (count != 1 && count != 2 && count != 4) {
        throw EqFault(
            fmt::format("{} has {} channels; a convolver takes 1, 2 or 4", path->native(), count));
    }

    // Each channel gets a share of its mirror image: all of it at a width of 0, none at 100.
    const double width = convolver["ir-width"].number(100, 0, 200) / 100;
    const auto share = static_cast<float>((1 - width) / (1 + width));
    std::vector<ImpulseResponse> channels;
    for (std::size_t channel = 0; channel < count; ++channel) {
        std::vector<float>& taps = channels.emplace_back(*kernel.channels[channel]).taps;
        if (const std::vector<float>& mirror = kernel.channels[count - 1 - channel]->taps;
            share != 0) {
            taps.resize(std::max(taps.size(), mirror.size()));
            add_scaled(std::span(taps).first(mirror.size()), mirror, share);
        }
    }

    const float wet = mix_gain(convolver["wet"], 0) *
                      (convolver["autogain"].flag(true) ? automatic_gain(channels) : 1);
    for (std::size_t channel = 0; channel < count; ++channel) {
        std::vector<float>& taps = channels[channel].taps;
        std::ranges::transform(taps, taps.begin(), [wet](float tap) { return wet * tap; });
        if (channel == 0 || channel == count - 1) {
            taps.front() += mix_gain(convolver["dry"], mix_off_db);
        }
        kernel.channels[channel] =
            std::make_shared<const ImpulseResponse>(std::move(channels[channel]));
    }
    kernel.true_stereo = EqualiserFile::Multichannel::Evidence::stated;
    return kernel;
}

}  // namespace upmix
