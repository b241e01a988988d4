#include "gui/model/setting_words.hpp"

#include <algorithm>
#include <array>
#include <span>
#include <string_view>

#include "gui/model/titles.hpp"

namespace upmix::gui {
namespace {

struct Wording {
    std::string_view key;
    std::string_view title;
    std::string_view explanation;
};

constexpr auto listening_words = std::to_array<Wording>({
    {"plain", "Plain Stereo", "Plays without the upmix. Your levels and equalisers stay on."},
    {"output.gain_db", "Overall Level", "Makes every speaker louder or quieter."},
    {"dynamics.range_db", "Night Mode",
     "Brings loud and quiet scenes closer together, and softens the bass. 0 is off."},
    {"latency", "Processing Delay", "Short suits games. Long separates sounds best."},
    {"output.eq", "Equaliser File",
     "From AutoEq, REW, Equalizer APO or EasyEffects, or an impulse response."},
});

constexpr auto voices_words = std::to_array<Wording>({
    {"voice.gain_db", "Voice Level", "Makes speech and singing louder or quieter."},
    {"voice.lead_db", "Keep Voices Clear",
     "Turns the background down until a voice is this much louder. 0 is off."},
    {"centre.gain_db", "Centre Level", "Level of all that is in the middle of the mix."},
    {"centre.width", "Centre Width",
     "At 0 the middle of the mix plays from the centre speaker, and at 1 from the front pair."},
});

constexpr auto around_you_words = std::to_array<Wording>({
    {"surround.gain_db", "Surround Level", "Level of the speakers beside and behind you."},
    {"surround.ambience", "Ambience Around You",
     "How much of a recording’s echo and applause moves there, from 0 to 1."},
    {"surround.direct", "Instruments Around You",
     "At 0 they stay in front. At 1 every speaker plays them equally."},
    {"surround.delay_ms", "Surround Delay", "A longer delay makes the room seem larger."},
    {"height.gain_db", "Height Level", "Level of the speakers above you."},
    {"height.ambience", "Ambience Above You",
     "How much of the ambience around you goes up to them, from 0 to 1."},
    {"mono.width", "Widen Mono", "Spreads old or narrow recordings. 0 is off."},
});

constexpr auto bass_words = std::to_array<Wording>({
    {"bass.mode", "Subwoofer Use",
     "Copy the bass to it if your other speakers are large. Move it there if they are small."},
    {"bass.gain_db", "Subwoofer Level", "Level of the subwoofer."},
    {"bass.crossover_hz", "Crossover", "The subwoofer plays the notes below this pitch."},
});

constexpr auto speakers_and_headphones_words = std::to_array<Wording>({
    {"output.layout", "Speaker Layout", "Automatic uses all the speakers that the device has."},
    {"virtual.strength", "Virtual Surround Strength",
     "How far the sound reaches beyond two speakers, from 0 to 1."},
    {"virtual.span_deg", "Angle Between Two Speakers",
     "As seen from your seat. Virtual surround needs to know it."},
    {"headphones.auto", "Surround on All Headphones",
     "Turns on by itself for any headphones that the computer recognises."},
    {"headphones.room", "Room on Headphones",
     "The room that the virtual speakers seem to stand in."},
});

constexpr auto receivers_and_wiring_words = std::to_array<Wording>({
    {"output.codec", "Signal to the Receiver",
     "AC-3 carries 5.1 over an optical cable or HDMI ARC."},
    {"output.keep_alive", "Keep the Receiver Awake",
     "Plays an inaudible signal, so that the start of a sound is not cut off."},
    {"output.channel_map", "Speaker on Each Socket",
     "For speakers that are wired in another order, such as FL,FR,-,LFE. A dash skips a socket."},
    {"output.target", "Fixed Device",
     "PipeWire’s name of the only device to play on. Leave it empty to follow the desktop."},
    {"output.ceiling_db", "Peak Limit",
     "No peak gets louder than this. 0 is the most that the device can play."},
});

constexpr auto sound_from_apps_words = std::to_array<Wording>({
    {"node.smart", "Upmix Every App",
     "Apps need not choose the upmixer as their output. Needs WirePlumber 0.5."},
    {"input.layout", "Channels That Apps Can Send",
     "Automatic takes mono, stereo and surround, each as it comes."},
    {"input.upmix", "Upmix Surround Apps",
     "Automatic does so only while such an app plays nothing but stereo."},
    {"input.expand", "Fill Unused Speakers",
     "Spreads the ambience of real surround sound to speakers that it leaves silent."},
    {"node.mode", "Appear to Apps As",
     "Apps play into an output. A filter must be connected by hand, in a patchbay."},
    {"bypass", "Skip All Processing",
     "Sends the sound straight to the front pair, without your levels and equalisers."},
});

constexpr auto headphone_data_words = std::to_array<Wording>({
    {"headphones.file", "Head Measurement",
     "A SOFA or HeSuVi file, to use in place of the standard head."},
    {"headphones.catalogue_url", "Source of Corrections",
     "The web address at which your model of headphones is looked up."},
});

constexpr auto finding_the_centre_words = std::to_array<Wording>({
    {"voice.detect", "Recognise Voices",
     "Keeps the centre speaker for speech and singing, and spreads instruments across the front."},
    {"voice.compensation_db", "Make Room for Louder Voices",
     "Lowers the whole mix, so that a raised voice does not get too loud."},
    {"centre.impact", "Centre Strictness",
     "Higher values send only the very middle of the mix to the centre speaker."},
    {"centre.attenuation", "Remove the Middle",
     "Each step makes the middle of the mix 6 dB quieter."},
    {"centre.diffuseness", "Echo in the Centre",
     "Higher values let more of a recording’s echo into the centre speaker."},
    {"centre.time_ms", "Reaction Time",
     "A shorter time follows moving sounds faster, but can flutter."},
    {"centre.curve", "Edge of the Centre",
     "How a sound fades from the centre speaker as it moves to one side."},
    {"centre.delay_compensation", "Allow for Spaced Microphones",
     "Centres a sound that reaches one channel slightly before the other."},
});

constexpr auto ambience_and_drum_hits_words = std::to_array<Wording>({
    {"surround.steering", "Finding the Ambience", "Precise separates it best. Calm flutters less."},
    {"surround.decorrelator", "Spreading the Ambience",
     "What makes it differ from one speaker to the next."},
    {"transients.gain_db", "Punch",
     "Sharpens or softens drum hits and other sudden sounds in stereo."},
    {"transients.protect", "Keep Drum Hits in Place",
     "Stops sudden sounds from spilling into other speakers."},
    {"transients.noise", "Smooth Behind Drum Hits",
     "How much of the background under a sudden sound is replaced by matching noise, from 0 to 1."},
});

constexpr auto mixing_to_fewer_speakers_words = std::to_array<Wording>({
    {"downmix.method", "Mixing Method",
     "A simple sum can sound hollow where channels cancel each other."},
    {"downmix.unrelated_db", "Level of What Differs",
     "When the tone is kept: the level of sound that the mixed channels do not share."},
    {"downmix.weighting", "Handling of What Is Shared",
     "When the tone is kept: how the mix changes as its channels grow alike."},
    {"downmix.exact", "Reversible Upmix",
     "A standard mix back to stereo then gives exactly the original."},
});

/// By the last part of the key.
constexpr auto speaker_words = std::to_array<Wording>({
    {"device", "Device",
     "PipeWire’s name of another device that plays this speaker. Empty is the main device."},
    {"port", "Channel",
     "Which channel of that device plays it, such as FL. Empty takes the next free one."},
    {"trim_db", "Level", "Adjust it until all speakers sound equally loud."},
    {"distance_m", "Distance",
     "From your seat. Nearer speakers wait for the others. 0 is unknown."},
    {"lag_ms", "Lateness",
     "If this speaker sounds late, as wireless ones can, the others wait this long."},
    {"invert", "Swap Plus and Minus", "For a speaker whose two wires are the wrong way round."},
    {"eq", "Equaliser File", "For this speaker alone, on top of the main equaliser."},
});

struct Topic {
    std::string_view title;
    bool rare;
    std::span<const Wording> wordings;
};

constexpr auto topics = std::to_array<Topic>({
    {"Listening", false, listening_words},
    {"Voices", false, voices_words},
    {"Around You", false, around_you_words},
    {"Bass", false, bass_words},
    {"Speakers and Headphones", false, speakers_and_headphones_words},
    {"Receivers and Wiring", true, receivers_and_wiring_words},
    {"Sound from Apps", true, sound_from_apps_words},
    {"Headphone Data", true, headphone_data_words},
    {"Finding the Centre", true, finding_the_centre_words},
    {"Ambience and Drum Hits", true, ambience_and_drum_hits_words},
    {"Mixing to Fewer Speakers", true, mixing_to_fewer_speakers_words},
});

const Wording* find_in(std::span<const Wording> wordings, std::string_view key) {
    const auto found = std::ranges::find(wordings, key, &Wording::key);
    return found != wordings.end() ? &*found : nullptr;
}

const Wording* find_wording(const Setting& setting) {
    if (speaker_of(setting)) {
        return find_in(speaker_words, setting.key.substr(setting.key.rfind('.') + 1));
    }
    for (const Topic& topic : topics) {
        if (const Wording* found = find_in(topic.wordings, setting.key)) {
            return found;
        }
    }
    return nullptr;
}

}  // namespace

SettingWords words_for(const Setting& setting) {
    const Wording* found = find_wording(setting);
    return found != nullptr
               ? SettingWords{std::string(found->title), std::string(found->explanation)}
               : SettingWords{setting.key, setting.help};
}

std::vector<SettingGroup> setting_groups() {
    std::vector<SettingGroup> groups;
    const auto add = [&groups](const std::string& key) {
        if (const Setting* setting = find_setting(key)) {
            groups.back().settings.push_back(setting);
        }
    };
    for (const Topic& topic : topics) {
        groups.push_back({std::string(topic.title), topic.rare, {}});
        for (const Wording& wording : topic.wordings) {
            add(std::string(wording.key));
        }
    }
    for (const SpeakerInfo& speaker : all_speakers()) {
        groups.push_back({title_case(speaker.name), true, {}});
        for (const Wording& wording : speaker_words) {
            add(speaker_key(speaker.speaker, wording.key));
        }
    }
    groups.push_back({"Other Settings", true, {}});
    for (const Setting& setting : all_settings()) {
        if (setting.key != "preset" && find_wording(setting) == nullptr) {
            add(setting.key);
        }
    }
    return groups;
}

}  // namespace upmix::gui
