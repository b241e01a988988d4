#include "dsp/voice/voice_detector.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "tests/dsp/voice/speech.hpp"
#include "tests/support/allocations.hpp"
#include "tests/support/hops.hpp"
#include "tests/support/measures.hpp"

namespace upmix::test {
namespace {

constexpr Latency every_latency[] = {Latency::low, Latency::normal, Latency::high};

/// A detector behind the STFT, as the engine has it.
struct VoiceRig {
    explicit VoiceRig(int rate = default_rate, Latency latency = Latency::normal,
                      Simd simd = best_simd())
        : timing(Timing::choose(rate, latency)),
          analyser(timing.hop, simd),
          synthesiser(timing.hop, simd),
          spectra(timing.bins()),
          detector(timing, simd) {}

    void process(const Block& in) noexcept {
        analyser.process(in[0], in[in.channels() - 1], spectra);
        if (in.channels() == 1) {
            detector.process(in[0], spectra.left);
        } else {
            detector.process(in[0], in[1], spectra);
        }
    }

    /// Each hop's shares of the mid, then of the side.
    Signal shares(const Audio& input) {
        Signal all;
        (void)by_hops(input, timing.hop, 0, [&](const Block& in, Block& /*out*/) {
            process(in);
            all.insert(all.end(), detector.mid_share().begin(), detector.mid_share().end());
            all.insert(all.end(), detector.side_share().begin(), detector.side_share().end());
            activities.push_back(detector.activity());
        });
        return all;
    }

    /// The voice's share of the mid, a hop late.
    Signal voice_in(const Audio& input) {
        return by_hops(input, timing.hop, 2, [&](const Block& in, Block& out) {
            process(in);
            spectra.left.add(spectra.right);
            for (std::size_t bin = 0; bin < timing.bins(); ++bin) {
                spectra.left.scale(bin, detector.mid_share()[bin] / 2);
            }
            synthesiser.process(spectra, out[0], out[1]);
        })[0];
    }

    Timing timing;
    StftAnalyser analyser;
    StftSynthesiser synthesiser;
    SpectrumPair spectra;
    VoiceDetector detector;
    Signal activities;  ///< Of each hop that `shares` took.
};

/// A held chord with overtones over noise, as loud as the speech.
Signal chord_over_noise(int rate) {
    Signal bed = scaled(pink_noise(3, 1, rate), 0.7F);
    for (const double hz : {110.0, 220.0, 277.2, 329.6, 440.0, 554.4, 659.3, 880.0}) {
        bed = mixed(bed, sine(hz, 3, 0.02F, rate));
    }
    return with_rms(bed);
}

Audio second_of_speech_in_noise() {
    return mixed(stereo(excerpt(recorded_speech(), 0, 1), 1, 1), diffuse_noise(1, 2));
}

/// Infinite if either holds a NaN.
float greatest_share_change(const Signal& a, const Signal& b) {
    REQUIRE(a.size() == b.size());
    float most = 0;
    for (std::size_t n = 0; n < a.size(); ++n) {
        const float change = std::abs(a[n] - b[n]);
        most = std::isnan(change) ? std::numeric_limits<float>::infinity() : std::max(most, change);
    }
    return most;
}

/// As training/export.py makes it.
Audio trainers_mix() {
    const Signal speech = recorded_speech(recorded_speech_rate);
    const Signal backwards(speech.rbegin(), speech.rend());
    return {mixed(speech, backwards, 0.5F), mixed(speech, backwards, 0.125F)};
}

TEST_CASE("the voice model gives the trainer's shares and activity in every instruction set") {
    const Audio mix = trainers_mix();
    const std::vector<std::uint8_t> bytes = voice_data("shares.u8");
    for (const Simd simd : supported_simd()) {
        CAPTURE(name(simd));
        VoiceRig rig(recorded_speech_rate, Latency::normal, simd);
        Signal expected;
        for (std::size_t first = 0; first < bytes.size(); first += voice::band_count) {
            for (std::size_t bin = 0; bin < rig.timing.bins(); ++bin) {
                expected.push_back(static_cast<float>(bytes[first + voice::band_of(bin)]) / 255);
            }
        }
        CHECK(greatest_share_change(rig.shares(mix), expected) < 1.0F / 255);
        const std::vector<std::uint8_t> activities = voice_data("activity.u8");
        CHECK(greatest_share_change(scaled(rig.activities, 255),
                                    Signal(activities.begin(), activities.end())) < 1);
    }
}

TEST_CASE("with look-ahead too, the voice model gives the trainer's shares") {
    const std::vector<std::uint8_t> bytes = voice_data("revised.u8");
    for (const Simd simd : supported_simd()) {
        CAPTURE(name(simd));
        VoiceRig rig(recorded_speech_rate, Latency::normal, simd);
        voice::FeatureExtractor extractor(simd);
        voice::Network network(voice::Weights::built_in(), simd);
        voice::Features before{};
        Signal found;
        (void)by_hops(trainers_mix(), rig.timing.hop, 0, [&](const Block& in, Block& /*out*/) {
            rig.analyser.process(in[0], in[1], rig.spectra);
            voice::Frame frame;
            frame.measure(rig.spectra.left, rig.spectra.right, 1, simd);
            const voice::Features& features = extractor.process(frame);
            voice::MidSide shares;
            (void)network.process_late(before, features, shares);
            before = features;
            found.insert(found.end(), shares.mid.begin(), shares.mid.end());
            found.insert(found.end(), shares.side.begin(), shares.side.end());
        });
        found.erase(found.begin(), found.begin() + 2 * voice::band_count);
        CHECK(greatest_share_change(scaled(found, 255), Signal(bytes.begin(), bytes.end())) < 1);
    }
}

TEST_CASE("the voice model finds speech in mono across rates and latencies") {
    for (const int rate : {8'000, 11'025, 16'000, 44'100, 48'000, 192'000}) {
        const Signal speech = recorded_speech(rate);
        const Signal bed = chord_over_noise(rate);
        for (const Latency latency : every_latency) {
            CAPTURE(rate);
            CAPTURE(static_cast<int>(latency));
            VoiceRig rig(rate, latency);
            // The mix itself is at 0 dB, and no steady gain gets under -3 dB.
            CHECK(error_db(rig.voice_in({mixed(speech, bed)}), delayed(speech, rig.timing.hop)) <
                  -4.5);
        }
    }
}

TEST_CASE("the voice model passes lone speech, and takes no chord or noise for a voice") {
    const Signal speech = recorded_speech();
    const Signal bed = chord_over_noise(default_rate);
    for (const Latency latency : every_latency) {
        CAPTURE(static_cast<int>(latency));
        VoiceRig rig(default_rate, latency);
        CHECK(error_db(rig.voice_in({speech}), delayed(speech, rig.timing.hop)) < -35);
        CHECK(ratio_db(energy(VoiceRig(default_rate, latency).voice_in({bed})), energy(bed)) < -25);
    }
}

TEST_CASE("the voice's shares do not depend on level") {
    const Audio mix = second_of_speech_in_noise();
    for (const Latency latency : every_latency) {
        const Signal shares = VoiceRig(default_rate, latency).shares(mix);
        for (const float gain : {1e-5F, 300.0F}) {
            CAPTURE(gain);
            CHECK(greatest_share_change(VoiceRig(default_rate, latency).shares(scaled(mix, gain)),
                                        shares) < 2e-3F);
        }
    }
}

TEST_CASE("one channel has the voice's shares of the same sound in both") {
    const Signal mono = second_of_speech_in_noise()[0];
    for (const Latency latency : every_latency) {
        CHECK(greatest_share_change(VoiceRig(default_rate, latency).shares({mono}),
                                    VoiceRig(default_rate, latency).shares({mono, mono})) < 2e-3F);
    }
}

TEST_CASE("the voice's shares stay from 0 to 1 through silence and samples that are not audio") {
    const Signal speech = recorded_speech();
    Signal input = silence(0.5);
    input[9'000] = std::numeric_limits<float>::quiet_NaN();
    input[12'000] = std::numeric_limits<float>::infinity();
    input[15'000] = 1e30F;
    input.insert(input.end(), speech.begin(), speech.end());
    for (const Latency latency : every_latency) {
        CHECK(std::ranges::all_of(VoiceRig(default_rate, latency).shares({input}),
                                  [](float share) { return share >= 0 && share <= 1.000001F; }));
        const Signal found = excerpt(VoiceRig(default_rate, latency).voice_in({input}), 0.5);
        CHECK(ratio_db(energy(found), energy(speech)) > -1);
    }
}

TEST_CASE("the voice detector forgets all on a reset, and never allocates") {
    const Audio mix = second_of_speech_in_noise();
    for (const Latency latency : every_latency) {
        VoiceRig rig(44'100, latency);
        const Signal first = rig.shares(mix);
        const Block stereo_hop(2, rig.timing.hop);
        const Block mono_hop(1, rig.timing.hop);
        CHECK(heap_calls_in([&] {
                  rig.process(stereo_hop);
                  rig.process(mono_hop);
                  rig.detector.reset();
              }) == 0);
        CHECK(greatest_share_change(rig.shares(mix), first) == 0);
    }
}

}  // namespace
}  // namespace upmix::test
