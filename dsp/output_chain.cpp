#include "dsp/output_chain.hpp"

#include <algorithm>
#include <stdexcept>

#include "dsp/core/units.hpp"
#include "dsp/optional_stage.hpp"

namespace upmix {
namespace {

/// A crossover is 100 dB down after this many cycles of its frequency.
constexpr float crossover_tail_cycles = 4;

EqDesign only_latency_of(const EqDesign& design) {
    EqDesign::Channel delay;
    delay.delay_frames = static_cast<double>(design.latency);
    return {std::vector(design.channels.size(), delay)};
}

float farthest_speaker_ms(const Parameters& parameters) noexcept {
    return std::ranges::max(parameters.speakers, {}, &SpeakerParameters::distance_m).distance_m /
           sound_m_per_ms;
}

}  // namespace

OutputChain::OutputChain(const Timing& timing, const Format& format, const Plan& plan)
    : trims_(timing, *plan.output, plan.parameters, format.simd),
      limiter_(timing, plan.output->size(), plan.parameters.output.ceiling_db, format.simd),
      lag_(timing.frames(longest_lag_ms(plan.parameters, *plan.output))),
      tail_(lag_ + timing.frames(farthest_speaker_ms(plan.parameters))) {
    const Parameters& parameters = plan.parameters;
    if (plan.output->has(Speaker::lfe)) {
        bass_.emplace(timing, *plan.bed, parameters, format.simd);
        tail_ += timing.frames(1000 * crossover_tail_cycles / parameters.bass.crossover_hz);
    }
    if (!plan.virtual_speakers.empty()) {
        if (!format.hrirs) {
            throw std::invalid_argument("headphones need head-related impulse responses");
        }
        headphones_.emplace(timing, plan.virtual_speakers, *format.hrirs, parameters.headphones,
                            format.simd, format.binaural_cache.get());
        tail_ += headphones_->tail();
    }
    if (plan.output->transaural) {
        two_speakers_.emplace(timing, *plan.output, parameters.transaural, format.simd);
        tail_ += two_speakers_->tail();
    }
    if (format.equaliser) {
        equaliser_.emplace(
            timing, parameters.bypass ? only_latency_of(*format.equaliser) : *format.equaliser,
            format.simd);
        lag_ += format.equaliser->lag;
        tail_ += format.equaliser->tail;
    }
    if (parameters.output.keep_alive) {
        keep_alive_.emplace(timing, format.simd);
    }
}

void OutputChain::process(Bed& bed, Block& output) noexcept {
    Block& sum = bed.speakers.all_channels();
    if (bass_) {
        bass_->process(sum, bed.bass.all_channels()[0]);
    }
    Block& speakers = two_speakers_ ? two_speakers_->process(sum) : sum;
    if (headphones_) {
        headphones_->process(bed.virtual_speakers.sounding_channels(),
                             bed.virtual_speakers.sounding(), speakers);
    }
    if (equaliser_) {
        equaliser_->process(speakers);
    }
    trims_.process(speakers);
    if (keep_alive_) {
        keep_alive_->process(speakers);
    }
    limiter_.process(speakers, output);
}

void OutputChain::set_parameters(const Parameters& parameters) noexcept {
    if (bass_) {
        bass_->set_parameters(parameters.bass);
    }
    if (headphones_ && parameters.headphones.pose) {
        headphones_->turn_to(*parameters.headphones.pose);
    }
    if (two_speakers_) {
        two_speakers_->set_parameters(parameters.transaural);
    }
    trims_.set_parameters(parameters);
}

void OutputChain::reset() noexcept {
    reset_if_on(bass_, headphones_, two_speakers_, equaliser_, keep_alive_);
    trims_.reset();
    limiter_.reset();
}

}  // namespace upmix
