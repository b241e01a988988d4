#include "config/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "base/input_error.hpp"
#include "base/text.hpp"
#include "config/channel_map.hpp"
#include "config/presets.hpp"
#include "engine/rows.hpp"

namespace upmix {
namespace {

using Own = Rows<Settings>;

Setting selecting_device(Setting row) {
    row.selects_device = true;
    return row;
}

/// The engine's rows, and among them those that place it in the graph.
std::vector<Setting> make_table() {
    std::vector<Setting> table;
    for (const SoundSetting& row : sound_settings()) {
        table.push_back({row, row.get, row.set});
    }
    const auto add_before = [&table](std::string_view key, Setting row) {
        table.insert(std::ranges::find(table, key, &Setting::key), std::move(row));
    };

    add_before("bypass", Own::text("preset", UPMIX_MEMBER(preset), "a preset's name",
                                   std::string(preset_help), checked_preset_name));
    add_before("input.upmix",
               selecting_device(Own::choice(
                   "node.mode", UPMIX_MEMBER(node_mode), {"sink", "filter"},
                   "Appear as a sink that apps play into, or as one node to link by hand.")));
    add_before("input.upmix",
               selecting_device(Own::boolean(
                   "node.smart", UPMIX_MEMBER(smart),
                   "Stand in front of the default device, so that every app is upmixed. It needs "
                   "WirePlumber 0.5.")));
    add_before("input.upmix",
               Own::layout("input.layout", UPMIX_MEMBER(input_layout),
                           {"auto", "2.0", "5.1", "7.1", "5.1.2", "5.1.4", "7.1.2", "7.1.4"},
                           "The channels that the sink offers to apps. With auto, mono, stereo and "
                           "surround apps each get their own treatment."));
    add_before("output.layout", selecting_device(Own::text(
                                    "output.target", UPMIX_MEMBER(output_target), "a node's name",
                                    "The device to play on. Empty follows the hardware.")));
    add_before(
        "output.gain_db",
        Own::text("output.channel_map", UPMIX_MEMBER(channel_map), "speaker labels",
                  "The speaker on each of the target's ports, such as FL,FR,-,LFE with a dash for "
                  "none. Empty trusts the ports' own names.",
                  parse_channel_map, format_channel_map));
    add_before("output.gain_db",
               Own::choice("output.codec", UPMIX_MEMBER(output_codec), {"pcm", "ac3"},
                           "With ac3, 5.1 is encoded for a receiver on S/PDIF or HDMI ARC."));
    add_before("headphones.file",
               Own::boolean("headphones.auto", UPMIX_MEMBER(headphones_auto),
                            "Use virtual speakers when the device says that it is a pair of "
                            "headphones, unless output.layout names a layout."));
    for (const SpeakerInfo& speaker : all_speakers()) {
        const std::size_t i = index(speaker.speaker);
        const std::string group = "speakers." + lower_case(speaker.label);
        add_before(
            group + ".trim_db",
            Own::text(group + ".device", UPMIX_MEMBER(speaker_devices[i].device), "a node's name",
                      "Another device that plays this speaker, while it is connected. Empty "
                      "is the target."));
        add_before(
            group + ".trim_db",
            Own::text(group + ".port", UPMIX_MEMBER(speaker_devices[i].port), "a port's position",
                      "The port of that other device, such as FL or AUX2. Empty takes its "
                      "ports in order."));
    }
    add_before("headphones.file",
               Own::text("headphones.catalogue_url", UPMIX_MEMBER(catalogue_url), "a web address",
                         "Where upmix eq finds AutoEq's results. The daemon never uses it."));
    return table;
}

}  // namespace

std::span<const Setting> all_settings() {
    static const std::vector<Setting> table = make_table();
    return table;
}

std::string canonical_key(std::string_view key) {
    constexpr std::string_view american = "center";
    std::string canonical = lower_case(key);
    if (canonical.starts_with(american)) {
        canonical.replace(0, american.size(), "centre");
    }
    return canonical;
}

const Setting* find_setting(std::string_view key) {
    const std::span<const Setting> table = all_settings();
    const auto found = std::ranges::find(table, canonical_key(key), &Setting::key);
    return found == table.end() ? nullptr : &*found;
}

const Setting& setting_named(std::string_view key) {
    if (const Setting* setting = find_setting(key)) {
        return *setting;
    }
    std::vector<std::string> keys;
    for (const Setting& setting : all_settings()) {
        keys.push_back(setting.key);
    }
    const std::string hint = did_you_mean(canonical_key(key), keys);
    throw InputError(InputError::Kind::unknown_key,
                     fmt::format("unknown setting {}{}", cite(key),
                                 hint.empty() ? "; `upmix list` shows them all" : hint));
}

}  // namespace upmix
