#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>

#include "engine/bitstream/iec61937.hpp"
#include "engine/ports.hpp"
#include "pipewire/context.hpp"
#include "pipewire/graph.hpp"

struct pw_buffer;
struct pw_stream;
struct spa_hook;
struct spa_io_position;
struct spa_io_rate_match;
struct spa_pod;

namespace upmix::pw {

/// A `pw_stream` of planar floats or of AC-3 bursts, at the graph's own rate and in its audio
/// thread.
class Stream {
public:
    enum class Kind : std::uint8_t {
        capture,
        playback,
        triggered_playback,  ///< It runs only after `trigger`, within the same cycle.
        bitstream,  ///< As the last, but of bursts. It has no format that could pass for PCM.
    };

    struct Handlers {
        std::function<void(Stream&)> process;  ///< On the audio thread.
        std::function<void(Stream&)> state_changed = [](Stream&) {};
        std::function<void(std::uint32_t, const spa_pod&)> param_changed = [](auto, const auto&) {};
    };

    /// One of the stream's buffers, which goes back to it on destruction. For the audio thread.
    class Buffer {
    public:
        /// Of a capture stream it is the newest; older ones are dropped.
        explicit Buffer(Stream& stream) noexcept;
        Buffer(const Buffer&) = delete;
        Buffer& operator=(const Buffer&) = delete;
        ~Buffer();

        /// Empty if the stream had no buffer.
        [[nodiscard]] std::span<float* const> channels() const noexcept {
            return {channels_.data(), channel_count_};
        }
        /// In place of `channels`, for a bitstream.
        [[nodiscard]] std::span<LinkFrame> link_frames() const noexcept;
        /// How many were captured, or how many the graph wants played.
        [[nodiscard]] std::size_t frames() const noexcept { return frames_; }
        /// Plays no more than this many.
        void limit(std::size_t frames) noexcept { frames_ = std::min(frames_, frames); }

    private:
        Stream& stream_;
        pw_buffer* buffer_;
        std::array<float*, max_ports> channels_{};
        std::size_t channel_count_ = 0;
        std::size_t frames_ = 0;
    };

    /// Throws `std::system_error`. No handler may destroy this object. Unless it is `active`, the
    /// graph does not run it until `activate`.
    Stream(Context& context, Kind kind, const Properties& properties,
           std::span<const std::string> positions, Handlers handlers, bool active = true);
    Stream(const Stream&) = delete;
    Stream& operator=(const Stream&) = delete;
    ~Stream();

    /// `no_object` until the server has made the node.
    [[nodiscard]] ObjectId id() const noexcept;
    /// The server has destroyed the node.
    [[nodiscard]] bool lost() const noexcept { return lost_; }
    void activate() noexcept;
    void publish(const spa_pod* param) noexcept;
    void update_properties(const Properties& properties) noexcept;
    void set_volume(float level, bool mute) noexcept;
    /// Shows mixers a volume, and applies `gain` whatever that is.
    void show_volume(float level, bool mute, float gain) noexcept;

    // Safe on the audio thread too.

    [[nodiscard]] bool running() const noexcept { return running_; }
    /// The graph's, or 0 if it is not known yet.
    [[nodiscard]] int sample_rate() const noexcept;
    /// The same for all streams in one cycle of the graph, and another in the next.
    [[nodiscard]] std::uint64_t cycle() const noexcept;
    void trigger() noexcept;

private:
    void listen();
    void destroy() noexcept;

    Kind kind_;
    std::size_t channel_count_;
    Loop& loop_;
    Core core_;
    Handlers handlers_;
    std::unique_ptr<spa_hook> hook_;
    pw_stream* stream_ = nullptr;
    std::atomic<const spa_io_position*> position_ = nullptr;
    std::atomic<spa_io_rate_match*> rate_match_ = nullptr;
    std::atomic<bool> running_ = false;
    bool lost_ = false;
};

}  // namespace upmix::pw
