// How well an upmixer separates, on scenes whose sources are known.

#include <algorithm>
#include <array>
#include <cmath>

#include "tests/bench/figures.hpp"
#include "tests/support/measures.hpp"
#include "tests/support/scenes.hpp"

namespace upmix::bench {

using namespace test;

namespace {

constexpr double scene_seconds = 6;
constexpr double longest_music_seconds = 60;
constexpr std::array main_speakers{Speaker::centre, Speaker::front_left, Speaker::rear_right,
                                   Speaker::front_right, Speaker::rear_left};

/// Made once: a search measures many times, and these take longer to make than to upmix.
struct Sources {
    Signal voice = talker(scene_seconds, 101);
    Audio band = backing(scene_seconds, 102);
    Audio reverb = scaled(reverb_of(voice, 103), 0.5F);
    Audio noise = diffuse_noise(scene_seconds, 120);
    std::array<Signal, main_speakers.size()> notes;

    Sources() {
        for (unsigned player = 0; player < notes.size(); ++player) {
            notes[player] = plucked_notes(scene_seconds, 110 + player);
        }
    }
};

const Sources& sources() {
    static const Sources made;
    return made;
}

double matrix_mix_isolation_db(const Process& process) {
    std::vector<Audio> parts;
    Audio whole(2, silence(scene_seconds));
    for (unsigned n = 0; n < main_speakers.size(); ++n) {
        parts.push_back(
            matrix_encoded(n == 0 ? sources().voice : sources().notes[n], main_speakers[n]));
        whole = mixed(whole, parts.back());
    }
    double sum = 0;
    for (std::size_t n = 0; n < parts.size(); ++n) {
        sum += isolation_db(Followed(process, parts[n], mixed(whole, parts[n], -1)).part,
                            main_speakers[n]);
    }
    return sum / static_cast<double>(parts.size());
}

// The clicks' energy that is not in the 50 ms before each, relative to the energy that is.
double pre_echo_margin_db(const Process& process) {
    constexpr std::array times{0.71, 1.43, 2.09, 2.83, 3.61, 4.27, 5.03};
    Signal clicks = silence(scene_seconds);
    for (const double time : times) {
        clicks[frames_in(time)] = 0.7F;
    }
    const Audio out = Followed(process, panned(clicks, 0), scaled(sources().noise, 0.4F)).part;
    double early = 0;
    for (const double time : times) {
        early += main_energy(excerpt(out, time - 0.05, time - 0.002));
    }
    return ratio_db(main_energy(out) - early, early);
}

// How long before a change in the input the output starts to change: the least latency, if live.
double look_ahead_ms(const Process& process) {
    const Audio input = diffuse_noise(0.6, 130);
    const Signal unchanged = process(input).front();
    std::ptrdiff_t most = 0;
    // The cuts fall all over a hop of 2048 frames, the longest of any contender.
    for (std::ptrdiff_t cut = 12'000; cut < 14'200; cut += 173) {
        Audio changed = input;
        std::fill(changed[1].begin() + cut, changed[1].end(), 0.5F);
        const auto first =
            std::ranges::mismatch(unchanged, process(changed).front(),
                                  [](float a, float b) { return std::abs(a - b) < 1e-6F; });
        most = std::max(most, cut - (first.in1 - unchanged.begin()));
    }
    return 1000.0 * static_cast<double>(most) / default_rate;
}

double loudness_spread_db(const Process& process) {
    std::vector<double> gains;
    for (const Audio& input : {panned(sources().notes[0], 0), panned(sources().notes[0], 9),
                               stereo(sources().notes[0], 1, 0), sources().noise}) {
        gains.push_back(ratio_db(main_energy(process(input)), energy(input)));
    }
    return std::ranges::max(gains) - std::ranges::min(gains);
}

}  // namespace

double main_energy(const Audio& output) {
    return energy(output) - energy(output[index(Speaker::lfe)]);
}

Figures separation_figures(const Process& process) {
    const Signal& voice = sources().voice;
    const Audio centred = panned(voice, 0);
    const Followed dialogue(process, centred, sources().band);
    const Followed room(process, centred, sources().reverb);
    Figures figures{
        {"A lone centred voice stays in the centre",
         isolation_db(process(centred), Speaker::centre)},
        {"A lone instrument stays hard left",
         isolation_db(process(stereo(sources().notes[0], 1, 0)), Speaker::front_left)},
        {"Voice over a band: purity of the centre",
         purity_db(dialogue.mix[index(Speaker::centre)], voice)},
        {"Voice over a band: out of the front pair",
         -share_db(dialogue.part, {Speaker::front_left, Speaker::front_right})},
        {"Voice over a band: out of the surrounds", -surround_share_db(dialogue.part)},
        {"Two hard-panned players: out of the surrounds",
         -surround_share_db(process({sources().notes[0], sources().notes[1]}))},
        {"Reverb over dry sound in the surrounds",
         surround_share_db(room.rest) - surround_share_db(room.part)},
        {"A lone matrix-encoded surround",
         isolation_db(process(matrix_encoded(voice, Speaker::rear_left)), Speaker::rear_left)},
        {"Five matrix-encoded sources at once", matrix_mix_isolation_db(process)},
        {"Clicks over their pre-echo", pre_echo_margin_db(process)},
    };
    for (Figure& figure : figures) {
        figure.value = std::min(figure.value, ceiling_db);
    }
    return figures;
}

Figures side_effect_figures(const Process& process, const Audio& music) {
    const Audio input = excerpt(music, 0, longest_music_seconds);
    const Audio out = process(input);
    const auto likeness = [&](Speaker a, Speaker b) {
        return peak_correlation(out[index(a)], out[index(b)], frames_in(0.05));
    };
    return {
        {"Look-ahead, ms", look_ahead_ms(process)},
        {"Spread of loudness over source positions, dB", loudness_spread_db(process)},
        {"Change in the music's loudness, dB", std::abs(ratio_db(main_energy(out), energy(input)))},
        {"Correlation between the music's surrounds",
         likeness(Speaker::rear_left, Speaker::rear_right)},
        {"Correlation of its left front and surround",
         likeness(Speaker::front_left, Speaker::rear_left)},
    };
}

}  // namespace upmix::bench
