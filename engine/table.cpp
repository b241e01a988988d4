#include "engine/table.hpp"

#include <utility>

#include "base/text.hpp"
#include "engine/rows.hpp"

namespace upmix {
namespace {

using Sound = Rows<SoundSettings>;
#define PARAMETER(path) UPMIX_MEMBER(parameters.path)

constexpr NumberRange gain_range{-60, 12, "dB"};

std::vector<std::string> output_layout_names() {
    std::vector<std::string> names{"auto"};
    for (const Layout& layout : all_layouts()) {
        names.emplace_back(layout.name);
    }
    return names;
}

std::vector<SoundSetting> make_sound_table() {
    std::vector<SoundSetting> table;
    const auto add = [&table](SoundSetting row) { table.push_back(std::move(row)); };

    add(Sound::boolean("bypass", PARAMETER(bypass),
                       "Send the input to the front pair untouched, at the same latency."));
    add(Sound::boolean("plain", PARAMETER(plain),
                       "Play the input without the upmix, and keep the output's and the speakers' "
                       "levels, the equalisers and the bass management."));
    add(Sound::choice("latency", PARAMETER(latency), {"normal", "low", "high"},
                      "At most 24, 13 or 90 ms. More latency separates sources better."));

    add(Sound::choice("input.upmix", PARAMETER(upmix_input), {"auto", "always", "never"},
                      "When to upmix the front pair of surround input. With auto, only while its "
                      "other channels are silent."));

    add(Sound::boolean("input.expand", PARAMETER(expand_input),
                       "Fill the speakers that real surround input leaves silent from its own "
                       "ambience."));

    add(Sound::layout("output.layout", UPMIX_MEMBER(output_layout), output_layout_names(),
                      "The speakers to feed. With auto, those of the target, or 5.1 for a file."));
    add(Sound::number(
        "output.gain_db", PARAMETER(output.gain_db), gain_range,
        "Level of all speakers, ahead of the limiter. No built-in preset changes it."));
    add(Sound::number("output.ceiling_db", PARAMETER(output.ceiling_db), {-24, 0, "dB"},
                      "The peak level, relative to full scale, that the limiter lets through."));
    add(Sound::path("output.eq", UPMIX_MEMBER(equalisers.output),
                    "An equaliser for every channel: a filter file of AutoEq, REW or Equalizer "
                    "APO, an EasyEffects preset, or a WAV impulse response. Empty is none."));
    add(Sound::boolean("output.keep_alive", PARAMETER(output.keep_alive),
                       "Add an inaudible signal that keeps an HDMI receiver awake."));

    add(Sound::boolean("voice.detect", PARAMETER(voice.detect),
                       "Keep the centre speaker for speech and singing, and spread other centred "
                       "sound across the front. Off, and on headphones, position alone steers."));
    add(Sound::number("voice.gain_db", PARAMETER(voice.gain_db), {-60, 18, "dB"},
                      "Level of speech and singing, in mono, stereo and the front channels of "
                      "surround input. Above 10 dB, all else is lowered instead."));
    add(Sound::number("voice.lead_db", PARAMETER(voice.lead_db), {0, 20, "dB"},
                      "While someone speaks or sings, lowers the background just enough to keep "
                      "the voice this much louder. 0 is off."));
    add(Sound::number("voice.compensation_db", PARAMETER(voice.compensation_db), {-24, 0, "dB"},
                      "Lowers the whole mix, to make up for a raised voice. Unlike "
                      "output.gain_db, it is off in plain."));

    add(Sound::number("centre.gain_db", PARAMETER(centre.gain_db), gain_range,
                      "Level of centred sound, such as dialogue."));
    add(Sound::number("centre.width", PARAMETER(centre.width), {0, 1},
                      "Spreads centred sound from the centre speaker (0) to the front pair (1)."));
    add(Sound::number("centre.impact", PARAMETER(centre.impact), {0, 10},
                      "How strictly the centre is extracted. More leaves more in the front pair."));
    add(Sound::number("centre.attenuation", PARAMETER(centre.attenuation), {0, 10},
                      "Removes centred sound, by 6 dB for each unit."));
    add(Sound::number("centre.diffuseness", PARAMETER(centre.diffuseness), {0, 10},
                      "More lets diffuse sound count as centred."));
    add(Sound::number("centre.time_ms", PARAMETER(centre.time_ms), {10, 2000, "ms"},
                      "How long the steering remembers steady sound. Less reacts faster and "
                      "flutters more."));
    add(Sound::choice("centre.curve", PARAMETER(centre.curve), {"linear", "reciprocal"},
                      "The shape of the extraction and attenuation curves."));
    add(Sound::boolean(
        "centre.delay_compensation", PARAMETER(centre.delay_compensation),
        "Treat a source between spaced microphones as centred. Acts on stereo input only."));

    add(Sound::number("surround.gain_db", PARAMETER(surround.gain_db), gain_range,
                      "Level of the surround speakers."));
    add(Sound::number("surround.ambience", PARAMETER(surround.ambience), {0, 1},
                      "The share of the ambience that moves to the surrounds."));
    add(Sound::number("surround.direct", PARAMETER(surround.direct), {0, 1},
                      "Plays the front pair's sound of stereo and mono input from all round. At 1 "
                      "each speaker is as loud."));
    add(Sound::number("surround.delay_ms", PARAMETER(surround.delay_ms), {12, 50, "ms"},
                      "How far the surrounds lag the fronts."));
    add(Sound::choice("surround.steering", PARAMETER(surround.steering), {"primary", "correlation"},
                      "How sound is sent to the rear. With correlation it separates less and "
                      "flutters less."));
    add(Sound::choice("surround.decorrelator", PARAMETER(surround.decorrelator),
                      {"reverb", "chirp", "off"},
                      "What makes the ambience differ from speaker to speaker."));

    add(Sound::number("height.gain_db", PARAMETER(height.gain_db), gain_range,
                      "Level of the top speakers."));
    add(Sound::number("height.ambience", PARAMETER(height.ambience), {0, 1},
                      "Of the ambience that leaves the fronts, the share that goes to the tops."));

    add(Sound::choice(
        "bass.mode", PARAMETER(bass.mode), {"send", "redirect", "off"},
        "Copy the bass to the subwoofer, move it there, or leave the subwoofer out."));
    add(Sound::number("bass.gain_db", PARAMETER(bass.gain_db), gain_range,
                      "Level of the subwoofer."));
    add(Sound::number("bass.crossover_hz", PARAMETER(bass.crossover_hz), {40, 250, "Hz"},
                      "The subwoofer plays what lies below this."));

    add(Sound::number("transients.gain_db", PARAMETER(transients.gain_db), gain_range,
                      "Softens or sharpens attacks. Acts on stereo input only."));
    add(Sound::number("transients.noise", PARAMETER(transients.noise), {0, 1},
                      "Share of the background under an attack that is replaced by noise of the "
                      "same spectrum. Acts on stereo input only."));
    add(Sound::boolean(
        "transients.protect", PARAMETER(transients.protect),
        "Keep attacks in their own speakers and out of the reverb. Acts on stereo input only."));

    add(Sound::choice(
        "downmix.method", PARAMETER(downmix.method), {"comb-free", "passive"},
        "How channels are summed for the subwoofer, for mono and for fewer speakers."));
    add(Sound::number("downmix.unrelated_db", PARAMETER(downmix.unrelated_db), {-12, 6, "dB"},
                      "Level, in a comb-free mix, of what each added channel does not share with "
                      "those before it."));
    add(Sound::choice(
        "downmix.weighting", PARAMETER(downmix.weighting), {"linear", "logistic"},
        "How a comb-free mix moves from cancelling to suppressing as its channels grow alike."));
    add(Sound::boolean("downmix.exact", PARAMETER(downmix.exact),
                       "Make an ITU-R BS.775 downmix of the output return the input."));

    add(Sound::number(
        "dynamics.range_db", PARAMETER(dynamics.range_db), {0, 30, "dB"},
        "How much nearer two scenes 30 dB apart come in loudness. Also tames the bass. 0 is off."));

    add(Sound::number("mono.width", PARAMETER(mono_width), {0, 1},
                      "Widens mono or narrow material ahead of the upmix. 0 is off. Real surround "
                      "input is not widened."));
    add(Sound::path(
        "headphones.file", UPMIX_MEMBER(headphones_file),
        "A SOFA file or a 14-channel HeSuVi WAV. Empty is the distribution's default."));
    add(Sound::choice("headphones.room", PARAMETER(headphones.room),
                      {"studio", "living", "cinema", "off"},
                      "The room in which the virtual speakers stand. A file that holds its own "
                      "room gets no second one."));

    add(Sound::number("virtual.span_deg", PARAMETER(transaural.span_deg), {10, 90, "deg"},
                      "With the layout virtual, the angle between the two speakers as seen from "
                      "the seat: about 30 for a laptop, 60 on a desk and 20 for a television."));
    add(Sound::number(
        "virtual.strength", PARAMETER(transaural.strength), {0, 1},
        "With the layout virtual, how far the surrounds move out from the speakers."));

    for (const SpeakerInfo& speaker : all_speakers()) {
        const std::size_t i = index(speaker.speaker);
        const std::string group = "speakers." + lower_case(speaker.label);
        add(Sound::number(group + ".trim_db", PARAMETER(speakers[i].trim_db), gain_range,
                          "Level of this speaker."));
        add(Sound::number(
            group + ".distance_m", PARAMETER(speakers[i].distance_m), {0, 20, "m"},
            "Distance from the listener; nearer speakers are delayed. 0 is unknown."));
        add(Sound::number(group + ".lag_ms", PARAMETER(speakers[i].lag_ms), {0, 500, "ms"},
                          "How late this speaker plays, beyond what its device reports. The others "
                          "wait for it, and apps are told."));
        add(Sound::boolean(group + ".invert", PARAMETER(speakers[i].invert),
                           "Reverse this speaker's polarity."));
        add(Sound::path(group + ".eq", UPMIX_MEMBER(equalisers.speakers[i]),
                        "An equaliser file for this speaker, in addition to output.eq."));
    }
    return table;
}

#undef PARAMETER

}  // namespace

std::span<const SoundSetting> sound_settings() {
    static const std::vector<SoundSetting> table = make_sound_table();
    return table;
}

}  // namespace upmix
