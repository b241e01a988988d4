// What an upmixer makes of real speech and music.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "dsp/core/units.hpp"
#include "dsp/dynamics/loudness_meter.hpp"
#include "dsp/speakers/linkwitz_riley.hpp"
#include "tests/bench/figures.hpp"
#include "tests/support/hops.hpp"
#include "tests/support/measures.hpp"
#include "tests/support/render.hpp"

namespace upmix::bench {

using namespace test;

namespace {

/// The mean of `measure(speech, music)` over all the music, with the speakers in turn.
template <typename Measure>
Figures mean_over(const Recordings& recordings, const Measure& measure) {
    Figures means;
    for (std::size_t n = 0; n < recordings.music.size(); ++n) {
        add_to_means(means,
                     measure(recordings.speech[n % recordings.speech.size()], recordings.music[n]),
                     recordings.music.size());
    }
    return means;
}

Signal end_to_end(const Audio& audio) {
    Signal joined;
    for (const Signal& channel : audio) {
        joined.insert(joined.end(), channel.begin(), channel.end());
    }
    return joined;
}

double stereo_purity_db(const Audio& audio, const Audio& source) {
    return purity_db(end_to_end(audio), end_to_end(source));
}

Audio bass_of(Audio audio) {
    for (Signal& channel : audio) {
        LinkwitzRiley(LinkwitzRiley::Pass::low, 90, default_rate, best_simd())
            .process(channel, channel);
    }
    return audio;
}

/// As ITU-R BS.775 folds 5.1 down, after each channel has been clipped as by a sound card.
Audio clipped_and_folded(Audio output) {
    for (Signal& channel : output) {
        std::ranges::transform(channel, channel.begin(),
                               [](float sample) { return std::clamp(sample, -1.0F, 1.0F); });
    }
    const auto side = [&](Speaker front, Speaker rear) {
        return mixed(output[index(front)],
                     mixed(output[index(Speaker::centre)], output[index(rear)]), sqrt_half);
    };
    return {side(Speaker::front_left, Speaker::rear_left),
            side(Speaker::front_right, Speaker::rear_right)};
}

// A loud record should come out as it does when played softly, only louder.
double loud_master_purity_db(const Process& process, Audio music) {
    constexpr float drive = 10;  // to about 10 dB under full scale in each channel
    for (Signal& channel : music) {
        std::ranges::transform(channel, channel.begin(),
                               [](float sample) { return 0.99F * std::tanh(drive * sample); });
    }
    return stereo_purity_db(clipped_and_folded(process(music)),
                            clipped_and_folded(process(scaled(music, 0.1F))));
}

// What changes when the music starts a little later comes from the frames, not from the music.
double steadiness_db(const Process& process, const Audio& music, const Audio& output) {
    constexpr std::size_t shift = 277;
    const Audio later = process({delayed(music[0], shift), delayed(music[1], shift)});
    double difference = 0;
    double whole = 0;
    for (const Speaker speaker : {Speaker::front_left, Speaker::front_right, Speaker::centre}) {
        const Signal expected = delayed(output[index(speaker)], shift);
        difference += energy(mixed(later[index(speaker)], expected, -1));
        whole += energy(expected);
    }
    return ratio_db(whole, difference);
}

/// Of stereo, as in ITU-R BS.1770 but with no gate.
double loudness_db(const Audio& audio) {
    const Timing timing = Timing::choose(default_rate, Latency::normal);
    LoudnessMeter meter(timing, layout_named("2.0"), best_simd());
    float sum = 0;
    static_cast<void>(by_hops(audio, timing.hop, 0, [&](const Block& in, Block& /*out*/) {
        sum += meter.process(in).mains;
    }));
    return loudness_lufs(sum);
}

}  // namespace

Process upmix_with(const Tuning& tuning) {
    return [tuning](Audio input) {
        const Format format;
        Upmixer upmixer(format, {}, tuning);
        const std::size_t latency = upmixer.latency();
        for (Signal& channel : input) {
            channel.resize(channel.size() + latency);
        }
        Audio output = feed(upmixer, input, format.output->size());
        for (Signal& channel : output) {
            channel.erase(channel.begin(), channel.begin() + static_cast<std::ptrdiff_t>(latency));
        }
        return output;
    };
}

void add_to_means(Figures& means, const Figures& figures, std::size_t count) {
    means.resize(figures.size());
    for (std::size_t n = 0; n < figures.size(); ++n) {
        means[n].label = figures[n].label;
        means[n].value += std::min(figures[n].value, ceiling_db) / static_cast<double>(count);
    }
}

Figures speech_figures(const Process& process, const Signal& speech, const Audio& music) {
    const Followed film(process, panned(speech, 0), music);
    return {
        {"Speech over music: out of the front pair",
         -share_db(film.part, {Speaker::front_left, Speaker::front_right})},
        {"Speech over music: out of the surrounds", -surround_share_db(film.part)},
        {"Speech over music: purity of the centre",
         purity_db(film.mix[index(Speaker::centre)], speech)},
    };
}

Figures music_figures(const Process& process, const Audio& music) {
    const Audio record = process(music);
    return {
        {"Music: out of the centre", -share_db(record, {Speaker::centre})},
        {"Its bass: out of the centre", -share_db(bass_of(record), {Speaker::centre})},
        {"Music over what depends on the frames", steadiness_db(process, music, record)},
    };
}

Figures programme_figures(const Process& process, const Recordings& recordings) {
    Figures figures = mean_over(recordings, [&](const Signal& speech, const Audio& music) {
        Figures all = speech_figures(process, speech, music);
        std::ranges::copy(music_figures(process, music), std::back_inserter(all));
        all.push_back({"A loud master over its distortion", loud_master_purity_db(process, music)});
        return all;
    });
    const Signal& speech = recordings.speech.front();
    const Audio spaced = process({speech, delayed(speech, frames_in(0.003))});
    figures.push_back({"Speech 3 ms apart: out of the surrounds",
                       std::min(-surround_share_db(spaced), ceiling_db)});
    return figures;
}

Figures balance_figures(const Process& process, const Recordings& recordings) {
    return mean_over(recordings, [&](const Signal& /*speech*/, const Audio& music) {
        const Audio record = process(music);
        return Figures{
            {"Front pair", share_db(record, {Speaker::front_left, Speaker::front_right})},
            {"Surrounds", surround_share_db(record)},
        };
    });
}

Figures voice_figures(const Process& lift, const Process& remove, const Recordings& recordings) {
    return mean_over(recordings, [&](const Signal& speech, const Audio& music) {
        const Audio voice = panned(speech, 0);
        const Audio mix = mixed(voice, music);
        const Audio mono = mixed(voice, panned(with_rms(mixed(music[0], music[1])), 0));
        const Audio backing = remove(mix);
        const auto gain_db = [](const Audio& after, const Audio& before, const Audio& wanted) {
            return stereo_purity_db(after, wanted) - stereo_purity_db(before, wanted);
        };
        return Figures{
            {"Lifting speech: its gain over the music", gain_db(lift(mix), mix, voice)},
            {"The same in mono", gain_db(lift(mono), mono, voice)},
            {"Lifting lone speech: its purity", stereo_purity_db(lift(voice), voice)},
            {"Removing speech: the music's gain over it", gain_db(backing, mix, music)},
            {"Removing speech: the level of the bass",
             ratio_db(energy(bass_of(backing)), energy(bass_of(music)))},
        };
    });
}

Figures lead_figures(const Process& process, const Recordings& recordings) {
    return mean_over(recordings, [&](const Signal& speech, const Audio& music) {
        const Audio voice = panned(speech, 0);
        const double level_db = loudness_db(voice) - loudness_db(music);
        Figures figures;
        for (const int given : {0, 5, 10, 20}) {
            const Followed out(process, voice,
                               scaled(music, db_to_gain(static_cast<float>(level_db - given))));
            figures.push_back({fmt::format("Speech that leads by {} LU: its lead after", given),
                               loudness_db(out.part) - loudness_db(out.rest)});
        }
        figures.push_back({"Music alone: the change in its loudness",
                           loudness_db(process(music)) - loudness_db(music)});
        return figures;
    });
}

}  // namespace upmix::bench
