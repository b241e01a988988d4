#include "dsp/stretch/stretcher.hpp"

#include <algorithm>

#include "dsp/stretch/reinsertion.hpp"

namespace upmix {

Stretcher::Stretcher(AudioSource& source, int sample_rate, double stretch, float noise_share)
    : sample_rate_(sample_rate),
      vocoder_(sample_rate, source.channels(), stretch),
      separator_(source, sample_rate, 2 * vocoder_.size(), noise_share),
      map_(stretch, vocoder_.size() / 4),
      output_(source.channels(), -vocoder_.size() - separator_.reach()),
      next_centre_(-vocoder_.size() / 2) {}

std::size_t Stretcher::read(Block& out) {
    const auto frames = static_cast<FrameIndex>(out.frames());
    // An attack that is due before this may touch `out`. It needs the steady sound under all of it.
    const FrameIndex last_due = delivered_ + frames + separator_.reach();
    while (next_centre_ - vocoder_.size() / 2 < last_due + separator_.reach()) {
        add_vocoder_frame();
    }
    while (!waiting_.empty() && map_.to_output(waiting_.front().region.onset) < last_due) {
        const Attack& attack = waiting_.front();
        reinsert(attack, output_, map_.to_output(attack.region.onset), sample_rate_);
        waiting_.pop_front();
    }
    for (std::size_t channel = 0; channel < channels(); ++channel) {
        std::ranges::copy(output_.at(channel, delivered_, frames), out[channel].begin());
    }
    delivered_ += frames;
    output_.forget_before(delivered_);
    return out.frames();
}

void Stretcher::add_vocoder_frame() {
    const FrameIndex horizon =
        std::max<FrameIndex>(map_.horizon(next_centre_), 0) + vocoder_.size();
    for (Attack& attack : separator_.advance_to(horizon)) {
        map_.add_attack(attack.region.onset, attack.region.end - attack.region.onset);
        waiting_.push_back(std::move(attack));
    }
    if (const auto length = input_length(); length && *length <= horizon && !end_mapped_) {
        map_.add_end(*length);
        end_mapped_ = true;
    }
    const TimeMap::Place place = map_.look_up(next_centre_);
    vocoder_.process(separator_.steady(), place.input, place.attack, output_, next_centre_);
    separator_.forget_before(place.input - vocoder_.size());
    next_centre_ += vocoder_.hop();
}

}  // namespace upmix
