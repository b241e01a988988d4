#include "config/table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <type_traits>
#include <utility>

#include "config/channel_map.hpp"
#include "config/error.hpp"
#include "config/presets.hpp"
#include "config/text.hpp"

namespace upmix {
namespace {

// Each kind of row takes a `field`: a function from settings, const or not, to one member.
// NOLINTBEGIN(bugprone-macro-parentheses)
#define MEMBER(path)               \
    [=](auto& settings) -> auto& { \
        return settings.path;      \
    }
#define PARAMETER(path) MEMBER(parameters.path)
// NOLINTEND(bugprone-macro-parentheses)

struct NumberRange {
    double min;
    double max;
    std::string_view unit{};
};
constexpr NumberRange gain_range{-60, 12, "dB"};

Setting boolean_row(std::string key, auto field, std::string help) {
    Setting row{std::move(key), SettingType::boolean, std::move(help)};
    row.choices = {"true", "false"};
    row.get = [=](const Settings& settings) { return Value{field(settings)}; };
    row.set = [=](Settings& settings, const Value& to) { field(settings) = std::get<bool>(to); };
    return row;
}

/// The double that prints as `number` does: 0.6, not 0.60000002.
double widen(float number) {
    return parse_number(fmt::format("{}", number)).value_or(number);
}

Setting number_row(std::string key, auto field, NumberRange range, std::string help) {
    Setting row{std::move(key), SettingType::number, std::move(help), range.unit};
    row.min = range.min;
    row.max = range.max;
    row.get = [=](const Settings& settings) { return Value{widen(field(settings))}; };
    row.set = [=](Settings& settings, const Value& to) {
        field(settings) = static_cast<float>(std::get<double>(to)) + 0.0F;  // -0 becomes 0.
    };
    return row;
}

/// `names` are in the order of the field's enumerators.
Setting choice_row(std::string key, auto field, const std::vector<std::string>& names,
                   std::string help) {
    Setting row{std::move(key), SettingType::choice, std::move(help)};
    row.choices = names;
    row.get = [=](const Settings& settings) {
        return Value{names[static_cast<std::size_t>(field(settings))]};
    };
    row.set = [=](Settings& settings, const Value& to) {
        using Enum = std::remove_reference_t<decltype(field(settings))>;
        const auto found = std::ranges::find(names, std::get<std::string>(to));
        field(settings) = static_cast<Enum>(found - names.begin());
    };
    return row;
}

Setting layout_row(std::string key, auto field, std::vector<std::string> names, std::string help) {
    Setting row{std::move(key), SettingType::choice, std::move(help)};
    row.choices = std::move(names);
    row.get = [=](const Settings& settings) {
        return Value{std::string(field(settings) != nullptr ? field(settings)->name : "auto")};
    };
    row.set = [=](Settings& settings, const Value& to) {
        field(settings) = find_layout(std::get<std::string>(to));
    };
    return row;
}

std::vector<std::string> output_layout_names() {
    std::vector<std::string> names{"auto"};
    for (const Layout& layout : all_layouts()) {
        names.emplace_back(layout.name);
    }
    return names;
}

std::string as_typed(std::string_view text) {
    return std::string(text);
}

template <typename Parse = decltype(&as_typed), typename Print = decltype(&as_typed)>
Setting text_row(std::string key, auto field, std::string_view form, std::string help,
                 Parse parse = as_typed, Print print = as_typed) {
    Setting row{std::move(key), SettingType::text, std::move(help)};
    row.form = form;
    row.get = [=](const Settings& settings) { return Value{print(field(settings))}; };
    row.set = [=](Settings& settings, const Value& to) {
        field(settings) = parse(std::get<std::string>(to));
    };
    return row;
}

Setting path_row(std::string key, auto field, std::string help) {
    Setting row = text_row(std::move(key), field, "a file's path", std::move(help));
    row.is_path = true;
    return row;
}

Setting selecting_device(Setting row) {
    row.selects_device = true;
    return row;
}

std::vector<Setting> make_table() {
    std::vector<Setting> table;
    const auto add = [&table](Setting row) { table.push_back(std::move(row)); };

    add(text_row("preset", MEMBER(preset), "a preset's name",
                 "The preset that all other settings are laid over.", checked_preset_name));
    add(boolean_row("bypass", PARAMETER(bypass),
                    "Send the input to the front pair untouched, at the same latency."));
    add(choice_row("latency", PARAMETER(latency), {"normal", "low", "high"},
                   "At most 24, 13 or 90 ms. More latency separates sources better."));
    add(selecting_device(
        choice_row("node.mode", MEMBER(node_mode), {"sink", "filter"},
                   "Appear as a sink that apps play into, or as one node to link by hand.")));

    add(layout_row("input.layout", MEMBER(input_layout), {"2.0", "5.1", "7.1"},
                   "The channels that the sink offers to apps."));
    add(choice_row("input.upmix", PARAMETER(upmix_input), {"auto", "always", "never"},
                   "When to upmix the front pair of surround input. With auto, only while its "
                   "other channels are silent."));

    add(selecting_device(text_row("output.target", MEMBER(output_target), "a node's name",
                                  "The device to play on. Empty follows the hardware.")));
    add(layout_row("output.layout", MEMBER(output_layout), output_layout_names(),
                   "The speakers to feed. With auto, those of the target, or 5.1 for a file."));
    add(text_row("output.channel_map", MEMBER(channel_map), "speaker labels",
                 "The speaker on each of the target's ports, such as FL,FR,-,LFE with a dash for "
                 "none. Empty trusts the ports' own names.",
                 parse_channel_map, format_channel_map));
    add(number_row("output.gain_db", PARAMETER(output.gain_db), gain_range,
                   "Level of all speakers, ahead of the limiter."));
    add(number_row("output.ceiling_db", PARAMETER(output.ceiling_db), {-24, 0, "dB"},
                   "The peak level, relative to full scale, that the limiter lets through."));
    add(boolean_row("output.keep_alive", PARAMETER(output.keep_alive),
                    "Add an inaudible signal that keeps an HDMI receiver awake."));

    add(number_row("centre.gain_db", PARAMETER(centre.gain_db), gain_range,
                   "Level of centred sound, such as dialogue."));
    add(number_row("centre.width", PARAMETER(centre.width), {0, 1},
                   "Spreads centred sound from the centre speaker (0) to the front pair (1)."));
    add(number_row("centre.impact", PARAMETER(centre.impact), {0, 10},
                   "How strictly the centre is extracted. More leaves more in the front pair."));
    add(number_row("centre.attenuation", PARAMETER(centre.attenuation), {0, 10},
                   "Removes centred sound, by 6 dB for each unit."));
    add(number_row("centre.diffuseness", PARAMETER(centre.diffuseness), {0, 10},
                   "More lets diffuse sound count as centred."));
    add(number_row("centre.time_ms", PARAMETER(centre.time_ms), {10, 2000, "ms"},
                   "How long the steering remembers steady sound. Less reacts faster and "
                   "flutters more."));
    add(choice_row("centre.curve", PARAMETER(centre.curve), {"linear", "reciprocal"},
                   "The shape of the extraction and attenuation curves."));
    add(boolean_row("centre.delay_compensation", PARAMETER(centre.delay_compensation),
                    "Treat a source between spaced microphones as centred."));

    add(number_row("surround.gain_db", PARAMETER(surround.gain_db), gain_range,
                   "Level of the surround speakers."));
    add(number_row("surround.ambience", PARAMETER(surround.ambience), {0, 1},
                   "The share of the ambience that moves to the surrounds."));
    add(number_row("surround.delay_ms", PARAMETER(surround.delay_ms), {12, 50, "ms"},
                   "How far the surrounds lag the fronts."));
    add(choice_row("surround.steering", PARAMETER(surround.steering), {"primary", "correlation"},
                   "How sound is sent to the rear. With correlation it separates less and "
                   "flutters less."));
    add(choice_row("surround.decorrelator", PARAMETER(surround.decorrelator),
                   {"reverb", "chirp", "off"},
                   "What makes the ambience differ from speaker to speaker."));

    add(choice_row("bass.mode", PARAMETER(bass.mode), {"send", "redirect", "off"},
                   "Copy the bass to the subwoofer, move it there, or leave the subwoofer out."));
    add(number_row("bass.gain_db", PARAMETER(bass.gain_db), gain_range, "Level of the subwoofer."));
    add(number_row("bass.crossover_hz", PARAMETER(bass.crossover_hz), {40, 250, "Hz"},
                   "The subwoofer plays what lies below this."));

    add(number_row("transients.gain_db", PARAMETER(transients.gain_db), gain_range,
                   "Softens or sharpens attacks."));
    add(boolean_row("transients.protect", PARAMETER(transients.protect),
                    "Keep attacks in their own speakers and out of the reverb."));

    add(choice_row("downmix.method", PARAMETER(downmix.method), {"comb-free", "passive"},
                   "How channels are summed for the subwoofer, for mono and for fewer speakers."));
    add(boolean_row("downmix.exact", PARAMETER(downmix.exact),
                    "Make an ITU-R BS.775 downmix of the output return the input."));

    add(number_row("mono.width", PARAMETER(mono_width), {0, 1},
                   "Widens mono or narrow material ahead of the upmix. 0 is off."));
    add(path_row("headphones.file", MEMBER(headphones_file),
                 "A SOFA file or a 14-channel HeSuVi WAV. Empty is the distribution's default."));

    for (const SpeakerInfo& speaker : all_speakers()) {
        const std::size_t i = index(speaker.speaker);
        const std::string group = "speakers." + lower_case(speaker.label);
        add(number_row(group + ".trim_db", PARAMETER(speakers[i].trim_db), gain_range,
                       "Level of this speaker."));
        add(number_row(group + ".distance_m", PARAMETER(speakers[i].distance_m), {0, 20, "m"},
                       "Distance from the listener; nearer speakers are delayed. 0 is unknown."));
        add(boolean_row(group + ".invert", PARAMETER(speakers[i].invert),
                        "Reverse this speaker's polarity."));
    }
    return table;
}

#undef PARAMETER
#undef MEMBER

}  // namespace

std::string_view Setting::type_name() const noexcept {
    constexpr std::array<std::string_view, 4> names{"boolean", "number", "choice", "text"};
    return names[static_cast<std::size_t>(type)];
}

std::string Setting::range() const {
    if (type == SettingType::number) {
        return fmt::format("{} to {}{}{}", min, max, unit.empty() ? "" : " ", unit);
    }
    return type == SettingType::text ? std::string(form) : one_of(choices);
}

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
    throw ConfigError(ConfigError::Kind::unknown_key,
                      fmt::format("unknown setting {}{}", cite(key),
                                  hint.empty() ? "; `upmix list` shows them all" : hint));
}

}  // namespace upmix
