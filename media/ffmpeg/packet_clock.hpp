#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <optional>
#include <vector>

#include "media/ffmpeg/picture_order.hpp"

namespace upmix::media::ffmpeg {

/// Gives each packet of one stream a time to be shown and a time to be decoded. It sorts the
/// packets into the order in which they are shown, and there fills in the times that are missing.
class PacketClock {
public:
    /// What the container's times are worth.
    enum class Times : std::uint8_t {
        right,        ///< Those that it has are right.
        stray,        ///< One that leaves the line of those before and after it is wrong.
        of_showing,   ///< The nth packet has the time at which the nth picture is shown.
        of_decoding,  ///< The same, but early by the pictures that a decoder holds back.
    };

    PacketClock(const AVStream& stream, Times times);

    /// `packet` must stay where it is until `release` has given it its times.
    void add(AVPacket& packet);
    /// Times all that was added, without waiting for more.
    void flush();
    /// Whether the oldest packet has its times now. If so, it is forgotten.
    [[nodiscard]] bool release();

private:
    struct Unit {
        AVPacket* packet;
        PictureOrder::Place place;
        std::int64_t number;
        std::optional<std::int64_t> origin;  ///< Its decoding time, less all durations before it.
        bool timed = false;
        bool retimed = false;  ///< Its time is not the one that it came with.
    };

    void sort_next();
    void time_next();
    [[nodiscard]] bool pictures_were_lost() const noexcept;
    [[nodiscard]] std::int64_t time_of_next() const noexcept;

    Times times_;
    PictureOrder order_;
    std::size_t most_unsorted_;
    std::int64_t second_;    // in the stream's ticks, as all times here
    std::int64_t duration_;  // of the last packet that had one

    std::deque<Unit> units_;  // as they came
    std::vector<Unit*> unsorted_;
    std::deque<Unit*> untimed_;  // as they are shown
    std::int64_t untimed_duration_ = 0;
    std::int64_t added_ = 0;
    std::int64_t added_duration_ = 0;
    std::int64_t sorted_ = 0;
    bool all_stated_ = true;  // each packet so far came with a time to be shown

    std::deque<std::int64_t> slots_;  // the packets' times, where those are not their pictures'
    std::int64_t slots_to_skip_;
    std::int64_t last_shown_ = 0;
    std::optional<std::int64_t> due_;  // when the last one that was timed ends

    // A packet is decoded when the picture that comes `delay_` before it in number is shown.
    std::deque<std::int64_t> decoding_times_;
    std::optional<std::int64_t> last_decoded_;
    std::int64_t delay_ = 0;
    std::int64_t needed_delay_;
};

}  // namespace upmix::media::ffmpeg
