// What two speakers bring to the ears of the default head.

#include <fmt/format.h>

#include <functional>

#include "engine/hrtf/load.hpp"
#include "tests/bench/measurements.hpp"
#include "tests/hrtf/seat.hpp"

namespace upmix::bench {

using namespace test;

namespace {

/// `of_stereo` and `of_surround` give stereo, from that and from 5.1.
Figures seat_figures(Seat seat, const Process& of_stereo, const Process& of_surround,
                     const HrirSet& head, const Recordings& recordings) {
    Audio surround(6, silence(Recordings::seconds));
    surround[index(Speaker::rear_left)] = pink_noise(Recordings::seconds, 1);
    const Audio behind = of_surround(surround);
    const auto level_db = [&](float aside_m) {
        return level_difference_db(seat.hear(head, behind, aside_m));
    };
    const Audio voice = panned(recordings.speech.front(), 0);
    double at_seat_db = 0;
    double elsewhere_db = 0;
    const auto pieces = static_cast<double>(recordings.music.size());
    for (const Audio& music : recordings.music) {
        const Audio played = of_stereo(music);
        at_seat_db += colouring_db(seat.hear(head, played), seat.hear(head, music)) / pieces;
        elsewhere_db += colouring_db(played, music) / pieces;
    }
    const Audio room = of_stereo(diffuse_noise(Recordings::seconds, 2));
    return {
        {"A surround: level between the ears, dB", level_db(0)},
        {"The same with the head 5 cm aside", std::min(level_db(-0.05F), level_db(0.05F))},
        {"A surround: time between the ears, ms",
         time_difference_us(seat.hear(head, behind)) / 1e3},
        {"Ambience: correlation between the ears", interaural_correlation(seat.hear(head, room))},
        {"Colouring of a voice, dB",
         colouring_db(seat.hear(head, of_stereo(voice)), seat.hear(head, voice))},
        {"Colouring of music, dB", at_seat_db},
        {"The same away from the seat", elsewhere_db},
    };
}

}  // namespace

Table measure_two_speakers(const Programs& programs, const Recordings& recordings) {
    const std::shared_ptr<const HrirSet> head = load_hrirs("", default_rate);
    const AlignedContender plain(upmix_contender("", programs.upmix, "--layout 2.0"));
    const AlignedContender widened(ffmpeg_filter("stereowiden"));
    const Process folded_and_widened = [&](const Audio& input) { return widened(plain(input)); };

    Table table{"Two speakers", {}, 2};
    for (const auto& [name, seat] : {std::pair{"Laptop", laptop_seat}, {"Desk", desk_seat}}) {
        const AlignedContender ours(upmix_contender(
            "", programs.upmix,
            fmt::format("--layout virtual --set virtual.span_deg={}", seat.span_deg)));
        const auto add = [&, place = std::string(name), at = seat](const char* column,
                                                                   const Process& of_stereo,
                                                                   const Process& of_surround) {
            table.add_column(place + ": " + column,
                             seat_figures(at, of_stereo, of_surround, *head, recordings));
        };
        add("`virtual`", std::cref(ours), std::cref(ours));
        add("plain stereo", std::cref(plain), std::cref(plain));
        add("`stereowiden`", std::cref(widened), folded_and_widened);
    }
    return table;
}

}  // namespace upmix::bench
