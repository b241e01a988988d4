#include <doctest/doctest.h>

#include <algorithm>
#include <string>
#include <vector>

#include "engine/table.hpp"
#include "tests/support/measures.hpp"
#include "tests/support/render.hpp"
#include "tests/support/scenes.hpp"

namespace upmix::test {
namespace {

std::vector<Value> ends_of(const SoundSetting& setting) {
    switch (setting.type) {
        case SettingType::boolean:
            return {false, true};
        case SettingType::number:
            return {setting.min, setting.max};
        case SettingType::choice:
            return {setting.choices.begin(), setting.choices.end()};
        case SettingType::text:
            break;
    }
    return {};
}

/// Whether the setting is there to turn that sound down, and `value` does so.
bool silences(const SoundSetting& setting, const Value& value, double pan_db) {
    const auto is = [&](std::string_view key, double end) {
        return setting.key == key && value == Value(end);
    };
    if (is("output.gain_db", setting.min) || is("voice.gain_db", setting.min) ||
        is("voice.compensation_db", setting.min)) {
        return true;
    }
    if (pan_db == 0) {
        return is("centre.gain_db", setting.min) || is("centre.attenuation", setting.max) ||
               is("speakers.fc.trim_db", setting.min);
    }
    return pan_db > 0
               ? is("speakers.fl.trim_db", setting.min)
               : is("speakers.fr.trim_db", setting.min) || is("centre.attenuation", setting.max);
}

}  // namespace

TEST_CASE("centred and panned sound stay audible at each end of every setting's range") {
    constexpr int rate = 8'000;
    const Signal source = scaled(mixed(talker(0.4, 1, rate), pink_noise(0.4, 1, rate, 160)), 0.2F);
    for (const SoundSetting& setting : sound_settings()) {
        for (const Value& value : ends_of(setting)) {
            SoundSettings settings;
            setting.set(settings, setting.checked(value));
            Format format = format_of("2.0", "5.1", rate);
            if (settings.output_layout != nullptr && !settings.output_layout->binaural) {
                format.output = settings.output_layout;
            }
            Signal until_heard = source;
            until_heard.resize(
                source.size() +
                frames_in(longest_lag_ms(settings.parameters, *format.output) / 1000, rate));
            for (const double pan_db : {0, 99, -9}) {
                INFO(setting.key, "=", to_text(value), ", panned ", pan_db, " dB");
                const Audio in = panned(until_heard, pan_db);
                const Audio out = render(in, settings.parameters, format);
                CHECK((ratio_db(energy(out), energy(in)) > -9 || silences(setting, value, pan_db)));
            }
        }
    }
}

}  // namespace upmix::test
