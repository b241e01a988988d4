#include "tests/dsp/upmixer_fixtures.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <random>

#include "dsp/core/units.hpp"

namespace upmix::test {
namespace {

// Each ear gets one impulse, later and weaker on the far side.
std::shared_ptr<const HrirSet> impulse_head(int rate) {
    auto head = std::make_shared<HrirSet>(HrirSet{rate, {}});
    for (int azimuth_deg = -175; azimuth_deg <= 180; azimuth_deg += 5) {
        const float leftward = std::sin(static_cast<float>(azimuth_deg) * pi / 180);
        const auto ear = [rate](float nearness) {
            Signal response = silence(0.003, rate);
            response[frames_in(0.00035 * (1 - nearness), rate)] = 1 + nearness / 2;
            return response;
        };
        head->directions.push_back(
            {static_cast<float>(azimuth_deg), ear(leftward), ear(-leftward)});
    }
    return head;
}

class Dice {
public:
    explicit Dice(unsigned seed) : random_(seed) {}

    std::size_t below(std::size_t count) { return random_() % count; }
    bool one_in(std::size_t count) { return below(count) == 0; }
    template <typename Enum>
    Enum choice(std::size_t count) {
        return static_cast<Enum>(below(count));
    }
    /// Faults gather at the default and at the ends of a range, so those come up often.
    void vary(float& value, float low, float high) {
        const float between = std::uniform_real_distribution<float>(low, high)(random_);
        value = std::array{value, value, low, high, between, between}[below(6)];
    }

private:
    std::mt19937 random_;
};

Parameters random_parameters(Dice& dice) {
    Parameters p;
    p.bypass = dice.one_in(12);
    p.plain = dice.one_in(12);
    p.latency = dice.choice<Latency>(3);
    p.upmix_input = dice.choice<UpmixInput>(3);
    dice.vary(p.mono_width, 0, 1);
    for (float* gain_db : {&p.centre.gain_db, &p.surround.gain_db, &p.bass.gain_db,
                           &p.transients.gain_db, &p.output.gain_db}) {
        dice.vary(*gain_db, -60, 12);
    }
    dice.vary(p.centre.width, 0, 1);
    dice.vary(p.centre.impact, 0, 10);
    dice.vary(p.centre.attenuation, 0, 10);
    dice.vary(p.centre.diffuseness, 0, 10);
    dice.vary(p.centre.time_ms, 10, 2000);
    p.centre.curve = dice.choice<CentreCurve>(2);
    p.centre.delay_compensation = dice.one_in(2);
    dice.vary(p.surround.ambience, 0, 1);
    dice.vary(p.surround.delay_ms, 12, 50);
    p.surround.steering = dice.choice<Steering>(2);
    p.surround.decorrelator = dice.choice<Decorrelator>(3);
    p.bass.mode = dice.choice<BassMode>(3);
    dice.vary(p.bass.crossover_hz, 40, 250);
    p.transients.protect = dice.one_in(2);
    p.downmix.method = dice.choice<DownmixMethod>(2);
    p.downmix.exact = dice.one_in(4);
    dice.vary(p.output.ceiling_db, -24, 0);
    p.output.keep_alive = dice.one_in(4);
    for (SpeakerParameters& speaker : p.speakers) {
        dice.vary(speaker.trim_db, -60, 12);
        dice.vary(speaker.distance_m, 0, 20);
        speaker.invert = dice.one_in(4);
    }
    dice.vary(p.height.gain_db, -60, 12);
    dice.vary(p.height.ambience, 0, 1);
    dice.vary(p.surround.direct, 0, 1);
    dice.vary(p.voice.gain_db, -60, 18);
    p.voice.detect = !dice.one_in(3);
    dice.vary(p.dynamics.range_db, 0, 30);
    dice.vary(p.transients.noise, 0, 1);
    dice.vary(p.downmix.unrelated_db, -12, 6);
    p.downmix.weighting = dice.choice<DownmixWeighting>(2);
    p.expand_input = dice.one_in(2);
    dice.vary(p.transaural.span_deg, 10, 90);
    dice.vary(p.transaural.strength, 0, 1);
    dice.vary(p.speakers[dice.below(speaker_count)].lag_ms, 0, 30);
    dice.vary(p.voice.lead_db, 0, 20);
    return p;
}

}  // namespace

Format complete_format(std::string_view input, std::string_view output, int rate) {
    Format format = format_of(input, output, rate);
    if (format.output->binaural) {
        format.hrirs = impulse_head(rate);
    }
    return format;
}

Audio unrelated_noise(std::size_t channels, double seconds, unsigned seed, int rate) {
    Audio audio;
    for (unsigned channel = 0; channel < channels; ++channel) {
        audio.push_back(white_noise(seconds, 100 * seed + channel, rate));
    }
    return audio;
}

Audio padded(const Audio& audio, std::size_t channels, std::size_t first) {
    Audio all(channels, Signal(audio.front().size()));
    std::ranges::copy(audio, &all.at(first));
    return all;
}

Audio in_sequence(Audio first, const Audio& second) {
    for (std::size_t channel = 0; channel < first.size(); ++channel) {
        first[channel].insert(first[channel].end(), second[channel].begin(), second[channel].end());
    }
    return first;
}

double total_error_db(const Audio& audio, const Audio& reference) {
    return ratio_db(energy(mixed(reference, audio, -1)), energy(reference));
}

float total_peak(const Audio& audio) {
    Signal peaks;
    for (const Signal& channel : audio) {
        peaks.push_back(peak(channel));
    }
    return peak(peaks);
}

float largest_kink(const Audio& audio) {
    float largest = 0;
    for (const Signal& x : audio) {
        for (std::size_t n = 3; n < x.size(); ++n) {
            largest = std::max(largest, std::abs(x[n] - 3 * x[n - 1] + 3 * x[n - 2] - x[n - 3]));
        }
    }
    return largest;
}

RandomCase::RandomCase(unsigned case_seed) : seed(case_seed) {
    constexpr std::array usual_rates{8'000, 11'025, 16'000, 22'050, 44'100, 48'000, 192'000};
    Dice dice(seed);
    const int rate = dice.one_in(4) ? 8'000 + static_cast<int>(dice.below(90'000))
                                    : usual_rates[dice.below(usual_rates.size())];
    const std::span<const Layout> layouts = all_layouts();
    const std::string_view input =
        dice.one_in(2) ? "2.0" : layouts[dice.below(layouts.size())].name;
    format = complete_format(input, layouts[seed % layouts.size()].name, rate);
    parameters = random_parameters(dice);
}

Audio RandomCase::noise(double seconds) const {
    Audio audio = unrelated_noise(format.input->size(), seconds, seed, format.sample_rate);
    const Signal shared = white_noise(seconds, ~seed, format.sample_rate);
    for (Signal& channel : audio) {
        channel = mixed(channel, shared);
    }
    return audio;
}

Audio RandomCase::run(const Audio& input, std::size_t block) const {
    Upmixer upmixer(format, parameters);
    return feed(upmixer, input, format.output->size(), block);
}

}  // namespace upmix::test
