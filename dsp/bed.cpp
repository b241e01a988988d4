#include "dsp/bed.hpp"

#include <functional>
#include <numeric>

namespace upmix {
namespace {

std::size_t channels_in(std::span<const Layout* const> layouts) noexcept {
    return std::transform_reduce(layouts.begin(), layouts.end(), std::size_t{0}, std::plus(),
                                 std::mem_fn(&Layout::size));
}

}  // namespace

Bed::Bed(const Timing& timing, const Plan& plan)
    : speakers(plan.output->size(), timing.hop),
      bass(timing.hop),
      virtual_speakers(channels_in(plan.virtual_speakers), timing.hop),
      sounding(virtual_speakers.channels()) {}

void Bed::clear() noexcept {
    speakers.clear();
    upmix::clear(bass);
    for (std::size_t channel = 0; channel < sounding.size(); ++channel) {
        if (sounding[channel]) {
            upmix::clear(virtual_speakers[channel]);
            sounding[channel] = false;
        }
    }
}

SpeakerFeeds Bed::feeds_for(const PathPlan& path) noexcept {
    if (!path.binaural) {
        return {speakers, 0, bass};
    }
    for (std::size_t channel = 0; channel < path.speakers->size(); ++channel) {
        if (path.speakers->channels[channel].speaker != Speaker::lfe ||
            path.input->has(Speaker::lfe)) {
            sounding[path.first_speaker + channel] = true;
        }
    }
    return {virtual_speakers, path.first_speaker, bass};
}

}  // namespace upmix
