#pragma once

#include <memory>
#include <span>

#include "engine/bitstream/burst_queue.hpp"
#include "engine/callback.hpp"
#include "pipewire/real_time_thread.hpp"
#include "pipewire/stream.hpp"

namespace upmix::pw {

/// Stands between the engine and a stream that carries a bitstream.
class Transmitter {
public:
    /// `changed` is called from the audio thread when the latency or `holds_sound` has changed.
    /// Throws `std::runtime_error`.
    Transmitter(Context& context, std::shared_ptr<Ac3Encoder> encoder, Handler changed);

    /// On the audio thread: runs `audio` on one block of `inputs`, and fills `out`.
    void process(AudioCallback& audio, std::span<const float* const> inputs, Stream::Buffer& out,
                 int sample_rate) noexcept;

    [[nodiscard]] BurstQueue& queue() noexcept { return queue_; }

private:
    std::shared_ptr<Ac3Encoder> encoder_;
    Handler changed_;
    std::unique_ptr<float[]> pcm_;
    BurstQueue queue_;
    RealTimeThread thread_;
};

}  // namespace upmix::pw
