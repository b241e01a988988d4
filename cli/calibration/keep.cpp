#include "cli/calibration/keep.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "base/file_io.hpp"
#include "base/text.hpp"
#include "config/save.hpp"

namespace upmix::cli {
namespace {

std::string cuts_as_text(const calibration::SpeakerResult& speaker, const std::string& device) {
    std::string text = fmt::format("# Room modes of {} on {}, from `upmix calibrate`\n",
                                   info(speaker.speaker).label, printable(device));
    for (const EqFilter& cut : speaker.tone.cuts) {
        text += fmt::format("Filter: ON PK Fc {:.1f} Hz Gain {:.1f} dB Q {:.2f}\n", cut.hz,
                            cut.gain_db, cut.q);
    }
    return text;
}

/// A name that no file has yet, so that an earlier calibration stays whole until this one is saved.
std::filesystem::path unused_folder(const std::filesystem::path& parent, std::string device) {
    constexpr std::size_t longest_name = 100;
    std::ranges::replace_if(
        device, [](unsigned char c) { return std::isalnum(c) == 0 && c != '-'; }, '_');
    for (int number = 1;; ++number) {
        std::filesystem::path folder =
            parent / fmt::format("{}-{}", device.substr(0, longest_name), number);
        if (std::error_code unreadable; !std::filesystem::exists(folder, unreadable)) {
            return folder;
        }
    }
}

/// The nearest value that the setting takes, in steps of 1 / `steps_per_unit`.
Assignment nearest_assignment(const std::string& key, double value, double steps_per_unit) {
    const Setting& setting = setting_named(key);
    return {key, std::clamp(std::round(value * steps_per_unit) / steps_per_unit + 0.0, setting.min,
                            setting.max)};
}

}  // namespace

std::string keep_calibration(const calibration::Calibration& result, const std::string& device,
                             const DaemonClient& daemon) {
    const ConfigPaths paths = daemon.config_paths();
    const std::filesystem::path ours =
        std::filesystem::path(folder_of(paths.files.at(0))) / "calibration";
    const std::filesystem::path folder = unused_folder(ours, device);
    Assignments changes;
    std::string saved_to;
    try {
        for (const calibration::SpeakerResult& speaker : result.speakers) {
            if (!speaker.heard) {
                continue;
            }
            const std::string label = lower_case(info(speaker.speaker).label);
            const std::string group = "speakers." + label;
            changes.push_back(nearest_assignment(group + ".distance_m", speaker.distance_m, 1000));
            changes.push_back(nearest_assignment(group + ".trim_db", speaker.trim_db, 10));
            if (speaker.lag_ms) {
                changes.push_back(nearest_assignment(group + ".lag_ms", *speaker.lag_ms, 100));
            }
            changes.emplace_back(group + ".invert", speaker.inverted);
            if (!speaker.tone.cuts.empty()) {
                const std::string file = folder / (label + ".txt");
                update_file(file, [&] { return cuts_as_text(speaker, device); });
                changes.emplace_back(group + ".eq", file);
            } else if (to_text(daemon.get(group + ".eq")).starts_with(ours.native() + '/')) {
                changes.emplace_back(group + ".eq", std::string());
            }
        }
        if (result.crossover_hz) {
            changes.emplace_back("bass.mode", std::string("redirect"));
            changes.push_back(nearest_assignment("bass.crossover_hz", *result.crossover_hz, 1));
        }
        saved_to = save_for_device(changes, paths, device);
    } catch (const InputError&) {
        std::error_code ignored;
        std::filesystem::remove_all(folder, ignored);
        throw;
    }
    std::vector<std::string> keys(changes.size());
    std::ranges::transform(changes, keys.begin(), &Assignment::key);
    daemon.reload();
    daemon.unset(keys);
    return saved_to;
}

}  // namespace upmix::cli
