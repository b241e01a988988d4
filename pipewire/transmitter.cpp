#include "pipewire/transmitter.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "pipewire/input_mixer.hpp"

namespace upmix::pw {

Transmitter::Transmitter(Context& context, std::shared_ptr<Ac3Encoder> encoder, Handler changed)
    : encoder_(std::move(encoder)),
      changed_(std::move(changed)),
      pcm_(std::make_unique_for_overwrite<float[]>(Ac3Encoder::channels * InputMixer::max_frames)),
      queue_(*encoder_),
      thread_(context, [this] { queue_.encode(); }) {}

void Transmitter::process(AudioCallback& audio, std::span<const float* const> inputs,
                          Stream::Buffer& out, int sample_rate) noexcept {
    out.limit(InputMixer::max_frames);
    const std::span<LinkFrame> link = out.link_frames();
    std::array<float*, Ac3Encoder::channels> pcm{};
    for (std::size_t channel = 0; channel < pcm.size(); ++channel) {
        pcm[channel] = &pcm_[channel * InputMixer::max_frames];
    }
    audio.run({inputs, pcm, link.size()}, sample_rate);

    // At another rate the device would get bursts with pieces missing.
    if (sample_rate != Ac3Encoder::sample_rate) {
        std::ranges::fill(link, LinkFrame{});
        queue_.interrupt();
        return;
    }
    const std::pair before(queue_.latency(), queue_.holds_sound());
    if (queue_.process(pcm, link)) {
        thread_.wake();
    }
    if (before != std::pair(queue_.latency(), queue_.holds_sound())) {
        changed_();
    }
}

}  // namespace upmix::pw
