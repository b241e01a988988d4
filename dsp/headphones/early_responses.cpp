#include "dsp/headphones/early_responses.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "dsp/core/units.hpp"
#include "dsp/headphones/reverb_send.hpp"

namespace upmix {
namespace {

// The responses go on for this long after the last reflection, for the equaliser to ring in.
constexpr float equaliser_ring_ms = 14;
// The tail does not pass the equaliser, so each round only comes nearer.
constexpr int equaliser_rounds = 2;
// Further would fill a reflection's notch with ringing.
constexpr float most_correction_db = 5;

std::size_t early_frames(const RoomDesign* room, const Timing& timing) noexcept {
    const float last_ms = room != nullptr ? room->reflections_to_ms : direct_sound_ms;
    return timing.frames(last_ms + equaliser_ring_ms) / BiquadPair::step * BiquadPair::step;
}

/// The least power of 2, or three quarters of one, that holds `frames`.
std::size_t transform_size(std::size_t frames) noexcept {
    const std::size_t power = std::bit_ceil(frames);
    return frames <= power / 4 * 3 ? power / 4 * 3 : power;
}

/// What is left of a response when its direct sound has been faded out.
StereoResponse after_direct_sound(StereoResponse response, const Timing& timing) {
    const std::size_t length = timing.frames(direct_sound_ms);
    const std::size_t end = std::min(onset_of(response.left), onset_of(response.right)) + length;
    for (std::vector<float>* ear : {&response.left, &response.right}) {
        std::vector<float> direct = *ear;
        truncate_with_fade(direct, end, length / 3);
        add_scaled(std::span(*ear).first(std::min(end, ear->size())), direct, -1);
    }
    return response;
}

/// Adds `taps` to a period of `sum`, which keeps their spectrum at the bins of that period.
void add_wrapped(std::vector<float>& sum, std::span<const float> taps, std::size_t delay) noexcept {
    for (std::size_t at = delay % sum.size(); !taps.empty(); at = 0) {
        const std::size_t count = std::min(taps.size(), sum.size() - at);
        add_scaled(std::span(sum).subspan(at, count), taps, 1);
        taps = taps.subspan(count);
    }
}

StereoResponse delayed_into(std::size_t period, const StereoResponse& response, std::size_t delay) {
    StereoResponse sum{std::vector<float>(period), std::vector<float>(period)};
    add_wrapped(sum.left, response.left, delay);
    add_wrapped(sum.right, response.right, delay);
    return sum;
}

/// Whether the bass and the low middle of the direct sound push or pull. A file may hold either.
float polarity_of(const StereoResponse& response, const Timing& timing) {
    const auto start = [&](const std::vector<float>& taps) {
        const std::size_t end = std::min(taps.size(), onset_of(taps) + timing.frames(1));
        return std::accumulate(taps.data(), taps.data() + end, 0.0F);
    };
    return start(response.left) + start(response.right) < 0 ? -1 : 1;
}

}  // namespace

EarlyResponses::EarlyResponses(const Timing& timing, const Layout& speakers, const HrirSet& hrirs,
                               std::vector<StereoResponse> dry_filters, const Setup& setup,
                               Simd simd)
    : simd_(simd),
      length_(early_frames(setup.room, timing)),
      responses_(std::move(dry_filters)),
      head_(timing, speakers, hrirs, simd),
      fft_(transform_size(2 * length_), simd),
      ears_(fft_.size()),
      fade_(length_, 1) {
    truncate_with_fade(fade_, length_, timing.frames(equaliser_ring_ms * 3 / 4));
    if (setup.room != nullptr) {
        walls_ = wall_filter(*setup.room, timing, simd);
    }
    const std::size_t pre_delay =
        setup.room != nullptr ? timing.frames(setup.room->tail_from_ms) : 0;
    DesignGrid grid = DesignGrid::for_filter(timing, responses_.front().left.size());
    for (std::size_t channel = 0; channel < speakers.size(); ++channel) {
        const Placement& speaker = speakers.channels[channel];
        if (speaker.speaker == Speaker::lfe) {
            continue;
        }
        const StereoResponse dry = std::move(responses_[channel]);
        const float arrival = static_cast<float>(onset_of(dry.left) + onset_of(dry.right)) / 2;
        const float polarity = polarity_of(dry, timing);
        Source source{channel,
                      {Vector3::towards(speaker.direction()), arrival, polarity},
                      {},
                      setup.tracked ? StereoResponse{} : dry,
                      setup.own_room ? after_direct_sound(dry, timing) : StereoResponse{},
                      Spectrum(fft_.size())};
        if (setup.room != nullptr) {
            source.reflections = early_reflections(*setup.room, speaker.direction(), timing);
        }
        for (SoundPath& path : source.reflections) {
            path.delay += arrival;
            path.gain *= polarity;
        }
        responses_[channel] =
            delayed_into(std::max(length_, source.own_room.left.size()), source.own_room, 0);
        const std::size_t late_from = pre_delay + ReverbSend::delay_of(speaker.speaker, timing);
        equalise(source, dry, delayed_into(grid.size, setup.late, late_from), grid);
        sources_.push_back(std::move(source));
    }
}

void EarlyResponses::equalise(Source& source, const StereoResponse& dry, const StereoResponse& late,
                              DesignGrid& grid) {
    const auto power_with = [&](const StereoResponse& early) {
        StereoResponse whole = late;
        add_wrapped(whole.left, early.left, 0);
        add_wrapped(whole.right, early.right, 0);
        return smoothed_power(whole, grid);
    };
    const BinPowers wanted = smoothed_power(dry, grid);
    const float limit = db_to_gain(most_correction_db);
    // A modelled sound is as loud as a whole speaker, but is only a part where a room follows.
    const BinPowers fixed = power_with(source.own_room);
    const float level =
        std::sqrt(std::clamp(1 - grid.pink_mean(fixed) / grid.pink_mean(wanted), 0.05F, 1.0F));
    std::vector<float> gains(wanted.size(), level);
    set_equaliser(source, {level});
    for (int round = 0; round < equaliser_rounds; ++round) {
        const BinPowers heard = power_with(responses_[source.channel]);
        for (std::size_t k = 0; k < gains.size(); ++k) {
            const float early_share = std::clamp(1 - fixed[k] / heard[k], 0.5F, 1.0F);
            const float error = (wanted[k] / heard[k] - 1) / early_share;
            gains[k] = std::clamp(gains[k] * std::sqrt(std::max(0.0F, 1 + error)), level / limit,
                                  level * limit);
        }
        set_equaliser(source, grid.fft.impulse_response(grid.fft.minimum_phase(gains)));
    }
}

void EarlyResponses::set_equaliser(Source& source, std::vector<float> taps) {
    taps.resize(length_);
    source.equaliser.clear();
    add_scaled(std::span(source.equaliser.re).first(length_), taps,
               1 / static_cast<float>(fft_.size()));
    fft_.forward(source.equaliser.split(), source.equaliser.split());
    compose(source, Rotation({}));
}

void EarlyResponses::turn_to(const HeadPose& pose) noexcept {
    const Rotation head(pose);
    for (const Source& source : sources_) {
        compose(source, head);
    }
}

void EarlyResponses::compose(const Source& source, const Rotation& head) noexcept {
    const std::span left = std::span(ears_.re).first(length_);
    const std::span right = std::span(ears_.im).first(length_);
    const auto add_paths = [&](std::span<const SoundPath> paths) {
        for (const SoundPath& path : paths) {
            head_.add({head.to_head(path.from), path.delay, path.gain}, left, right);
        }
    };
    const auto add_start_of = [&](const StereoResponse& response) {
        add_scaled(left.first(std::min(length_, response.left.size())), response.left, 1);
        add_scaled(right.first(std::min(length_, response.right.size())), response.right, 1);
    };

    ears_.clear();
    if (walls_) {
        add_paths(source.reflections);
        for (const std::span<float> ear : {left, right}) {
            walls_->reset();
            walls_->process(ear, ear);
        }
    }
    if (source.measured.left.empty()) {
        add_paths({&source.direct, 1});
    } else {
        add_start_of(source.measured);
    }

    fft_.forward(ears_.split(), ears_.split());
    vectorised(simd_, [&] { ears_.multiply(source.equaliser); });
    fft_.inverse(ears_.split(), ears_.split());
    std::ranges::transform(left, fade_, left.begin(), std::multiplies());
    std::ranges::transform(right, fade_, right.begin(), std::multiplies());

    add_start_of(source.own_room);
    std::ranges::copy(left, responses_[source.channel].left.begin());
    std::ranges::copy(right, responses_[source.channel].right.begin());
}

}  // namespace upmix
