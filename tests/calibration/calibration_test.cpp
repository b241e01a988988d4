#include "calibration/calibration.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <utility>

#include "calibration/microphone.hpp"
#include "dsp/core/units.hpp"
#include "tests/calibration/room_model.hpp"

namespace upmix::test {
namespace {

using namespace calibration;
using Mishap = std::function<void(Recording&)>;

Recording record_in(const RoomModel& model, const Programme& programme) {
    const std::size_t count = programme.layout->size();
    const std::vector<float> sweep = programme.sweep(RoomModel::rate);
    const auto slot_frames =
        static_cast<std::size_t>(std::lround(programme.slot_s() * RoomModel::rate));
    SimulatedRoom room(model);
    Recording recording{RoomModel::rate, {{}, {}}};
    for (std::size_t slot = 0; slot < programme.slots(); ++slot) {
        std::vector<float> played(slot_frames * count);
        if (const auto channel = programme.channel_in(slot)) {
            for (std::size_t n = 0; n < sweep.size(); ++n) {
                played[n * count + *channel] = programme.gain_in(slot) * sweep[n];
            }
        }
        const std::vector<float> heard = room.process(played);
        for (std::size_t n = 0; n < heard.size(); ++n) {
            recording.channels[n % 2].push_back(heard[n]);
        }
    }
    return recording;
}

Calibration calibrate_in(
    const RoomModel& model, const Mishap& mishap = [](Recording&) {}) {
    const Programme programme{&layout_named(model.speakers.size() == 2 ? "2.0" : "5.1"), 1, -24};
    Recording recording = record_in(model, programme);
    mishap(recording);
    return calibrate(programme, survey(programme, recording), 1.5);
}

/// What the listener gets from one channel once `found` is applied, by an impulse in a silent room.
double corrected_level_db(RoomModel model, std::size_t channel, const SpeakerResult& found) {
    model.noise_db = -200;
    model.latency_s = 0.01;
    std::vector<float> played(RoomModel::rate * model.speakers.size());
    played[channel] = 0.1F;
    const std::vector<float> heard = SimulatedRoom(model).process(played);
    auto left = std::make_shared<ImpulseResponse>(ImpulseResponse{RoomModel::rate, {}});
    for (std::size_t n = 0; n < heard.size(); n += 2) {
        left->taps.push_back(heard[n]);
    }
    const bool lfe = found.speaker == Speaker::lfe;
    const Band band = lfe ? bass_band : middle_band;
    std::vector<double> hz(300);
    for (std::size_t i = 0; i < hz.size(); ++i) {
        hz[i] = band.low_hz * std::pow(band.high_hz / band.low_hz, static_cast<double>(i) / 299);
    }
    double power = 0;
    for (const double db : response_db({found.trim_db, 0, found.tone.cuts, {}, {left}}, hz)) {
        power += std::pow(10, db / 10);
    }
    return 10 * std::log10(power) - (lfe ? 10 : 0);
}

/// Gain control on one capsule, which follows the level over 20 ms as it rises and 200 ms as it
/// falls.
Mishap compressor(float threshold, float ratio) {
    return [=](Recording& heard) {
        heard.channels.pop_back();
        float level = 0;
        for (float& sample : heard.channels[0]) {
            const float seconds = std::abs(sample) > level ? 0.02F : 0.2F;
            level += (std::abs(sample) - level) / (seconds * RoomModel::rate);
            sample *= std::pow(std::max(level / threshold, 1.0F), 1 / ratio - 1);
        }
    };
}

bool says(const std::vector<std::string>& sentences, std::string_view words) {
    return std::ranges::any_of(sentences,
                               [&](const std::string& one) { return one.starts_with(words); });
}

TEST_CASE("a second device's lag is what it is late by, less what it reports") {
    const auto rear_late_by = [](double late_ms) {
        RoomModel model = RoomModel::living_room();
        Programme programme{&layout_named("5.1"), 0.5, -24};
        programme.devices.assign(6, {"television", 20});
        for (const Speaker rear : {Speaker::rear_left, Speaker::rear_right}) {
            programme.devices[index(rear)] = {"bluetooth", 170};
            model.speakers[index(rear)].distance_m += late_ms * sound_m_per_ms;
        }
        return calibrate(programme, survey(programme, record_in(model, programme)), 1.5);
    };
    const RoomModel room = RoomModel::living_room();
    const Calibration found = rear_late_by(480);
    CHECK(found.faults.empty());
    const auto error_ms = [&](Speaker speaker) {
        const SpeakerResult& one = found.speakers[index(speaker)];
        return one.lag_ms.value() +
               (one.distance_m - room.speakers[index(speaker)].distance_m) / sound_m_per_ms;
    };
    CHECK(found.speakers[index(Speaker::front_left)].lag_ms == 0);
    for (const Speaker rear : {Speaker::rear_left, Speaker::rear_right}) {
        CHECK(std::abs(error_ms(rear) - error_ms(Speaker::front_left) - 330) < 0.2);
    }
    CHECK(rear_late_by(700).faults.at(0).starts_with("bluetooth is 54"));
}

}  // namespace

TEST_CASE(
    "distances, trims, polarity, the crossover and modes are found at any latency and drift") {
    for (const auto& [latency_s, drift] : {std::pair{0.01, 0.0}, {0.35, 150e-6}, {1.2, -400e-6}}) {
        RoomModel model = RoomModel::living_room();
        model.latency_s = latency_s;
        model.drift = drift;
        const Calibration result =
            calibrate_in(model, [](Recording& heard) { heard.channels.pop_back(); });
        CHECK(result.faults.empty());
        CHECK(result.crossover_hz == 120);
        CHECK(result.speakers[1].trim_db == 0);
        const double aim_db = corrected_level_db(model, 1, result.speakers[1]);
        for (std::size_t channel = 0; channel < model.speakers.size(); ++channel) {
            const ModelSpeaker& truth = model.speakers[channel];
            const SpeakerResult& found = result.speakers[channel];
            INFO("latency ", model.latency_s, ", channel ", channel);
            // The left capsule is not the middle of the microphone.
            const double distance_m = truth.distance_m - 343 * (truth.left_lead_s - 180e-6) / 2;
            CHECK(std::abs(found.distance_m - distance_m) < 0.03);
            CHECK(std::abs(corrected_level_db(model, channel, found) - aim_db) < 0.5);
            CHECK(found.inverted == truth.reversed);
            CHECK(found.tone.cuts.size() == (truth.mode_hz > 0 ? 1 : 0));
            EqCurve left_over;
            left_over.filters = found.tone.cuts;
            if (truth.mode_hz > 0) {
                left_over.filters.push_back(
                    {EqFilter::Type::peak, truth.mode_hz, RoomModel::mode_db, RoomModel::mode_q});
            }
            for (const double db : response_db(left_over, tone_frequencies())) {
                REQUIRE(std::abs(db) < 3);
            }
        }
    }
}

TEST_CASE("a wireless subwoofer gets its delay and polarity, or a refusal if it is too late") {
    for (const auto& [late_ms, reversed] :
         {std::pair{28, false}, {33, true}, {40, false}, {52, true}, {90, false}}) {
        RoomModel model = RoomModel::living_room();
        ModelSpeaker& subwoofer = model.speakers[3];
        subwoofer.distance_m += 0.343 * late_ms;
        subwoofer.reversed = reversed;
        const Calibration result =
            calibrate_in(model, [](Recording& heard) { heard.channels.pop_back(); });
        INFO(subwoofer.distance_m, " m");
        CHECK(result.speakers[3].inverted == reversed);
        CHECK(std::abs(result.speakers[3].distance_m - result.speakers[2].distance_m -
                       (subwoofer.distance_m - model.speakers[2].distance_m)) < 0.1);
        CHECK(says(result.faults, "LFE is ") == (late_ms == 90));
        CHECK((result.speakers[3].distance_m <= farthest_speaker_m + 1e-6) == (late_ms < 90));
    }
}

TEST_CASE("a microphone's calibration takes its lack of bass out of the result") {
    const RoomModel model = RoomModel::living_room();
    const Programme programme{&layout_named("5.1"), 1, -24};
    Recording recording = record_in(model, programme);
    recording.channels.pop_back();
    const auto result_of = [&](const Survey& heard) { return calibrate(programme, heard, 1.5); };
    const Calibration truth = result_of(survey(programme, recording));

    const EqFilter thin{EqFilter::Type::low_shelf, 120, -10};
    std::vector<float>& samples = recording.channels[0];
    samples.resize(samples.size() / BiquadPair::step * BiquadPair::step);
    BiquadPair({thin.prototype(RoomModel::rate), Biquad::identity()}, RoomModel::rate, best_simd())
        .process(samples, samples);
    GraphicEq gains;
    for (const double hz : tone_frequencies()) {
        gains.points.push_back({hz, 94 + response_db({0, 0, {thin}, {}, {}}, std::array{hz})[0]});
    }
    Survey heard = survey(programme, recording);
    CHECK(result_of(heard).speakers[3].trim_db > truth.speakers[3].trim_db + 3);
    remove_microphone(heard, gains);
    const Calibration result = result_of(heard);
    CHECK(result.crossover_hz == truth.crossover_hz);
    for (std::size_t channel = 0; channel < model.speakers.size(); ++channel) {
        CHECK(std::abs(result.speakers[channel].trim_db - truth.speakers[channel].trim_db) < 0.2);
        CHECK(std::abs(result.speakers[channel].distance_m - truth.speakers[channel].distance_m) <
              0.03);
    }
}

TEST_CASE("missing and swapped speakers are named") {
    RoomModel model = RoomModel::living_room();
    SUBCASE("one is missing") {
        model.speakers[0].gain_db = -100;
        const Calibration result = calibrate_in(model);
        CHECK(says(result.notes, "FL is missing"));
        CHECK(result.faults.empty());
        CHECK(result.speakers[1].distance_m == doctest::Approx(2.85).epsilon(0.03));
    }
    SUBCASE("the centre is on the subwoofer's plug, and the rears on each other's") {
        std::swap(model.speakers[2], model.speakers[3]);
        std::swap(model.speakers[4], model.speakers[5]);
        const Calibration result = calibrate_in(model);
        CHECK(says(result.faults, "FC and LFE are swapped"));
        CHECK(says(result.faults, "RL and RR are swapped"));
        CHECK(result.faults.size() == 2);
    }
    SUBCASE("a subwoofer is reversed and too quiet, and so is the microphone reversed") {
        for (ModelSpeaker& speaker : model.speakers) {
            speaker.reversed = speaker.highest_hz == 0;
        }
        model.speakers[3].gain_db = 3.5;
        const Calibration result = calibrate_in(model);
        CHECK(std::ranges::count(result.speakers, true, &SpeakerResult::inverted) == 1);
        CHECK(result.speakers[3].inverted);
        CHECK(result.speakers[3].trim_db == 0);
        CHECK(says(result.notes, "The subwoofer is "));
    }
}

TEST_CASE("a recording that will not do is refused with the cause") {
    RoomModel model = RoomModel::living_room();
    model.speakers.resize(2);
    const auto check_refusal = [](const RoomModel& room, const Mishap& mishap,
                                  std::string_view cause) {
        std::string message = "accepted";
        try {
            std::ignore = calibrate_in(room, mishap);
        } catch (const BadRecording& fault) {
            message = fault.what();
        }
        INFO(message);
        CHECK(message.find(cause) != std::string::npos);
    };
    const auto each_sample = [](const std::function<float(float, std::size_t)>& change) {
        return [change](Recording& heard) {
            heard.channels.pop_back();
            for (std::size_t n = 0; n < heard.channels[0].size(); ++n) {
                heard.channels[0][n] = change(heard.channels[0][n], n);
            }
        };
    };
    const Mishap none = [](Recording&) {};
    check_refusal(model, each_sample([](float, std::size_t) { return 0.0F; }), "only silence");
    check_refusal(model,
                  each_sample([](float x, std::size_t) { return std::clamp(40 * x, -1.0F, 1.0F); }),
                  "clipped");
    check_refusal(model,
                  each_sample([](float x, std::size_t) { return std::clamp(x, -0.01F, 0.01F); }),
                  "clipped");
    check_refusal(model,
                  each_sample([](float x, std::size_t n) { return n > 260'000 ? x / 2 : x; }),
                  "differ");
    check_refusal(
        model,
        [](Recording& heard) {
            heard.channels.pop_back();
            heard.channels[0].erase(heard.channels[0].begin() + 260'000,
                                    heard.channels[0].begin() + 260'256);
        },
        "gap");
    for (const float ratio : {1.2F, 3.0F, 20.0F}) {
        check_refusal(model, compressor(0.003F, ratio), "compresses");
    }
    RoomModel uneven = model;
    uneven.speakers[1].gain_db = -12;
    check_refusal(uneven, compressor(0.012F, 3), "compresses");
    model.noise_db = -42;
    check_refusal(model, none, "too much noise");
    model.microphone_db = -80;
    check_refusal(model, none, "no speaker was heard");
}

}  // namespace upmix::test
