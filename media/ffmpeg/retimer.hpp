#pragma once

#include <cstddef>
#include <deque>
#include <map>
#include <memory>
#include <utility>

#include "media/ffmpeg/b_frame_unpacker.hpp"
#include "media/ffmpeg/demuxer.hpp"
#include "media/ffmpeg/packet_clock.hpp"

namespace upmix::media::ffmpeg {

/// The packets of a `Demuxer` in their order, with the times that its format leaves out or gets
/// wrong put right. It reads a few seconds ahead for that.
class Retimer {
public:
    /// `demuxer` must outlive this. Its streams' parameters are final only from now on.
    explicit Retimer(Demuxer& demuxer);

    /// These are as those of `Demuxer`.
    [[nodiscard]] bool read(AVPacket& packet);
    [[nodiscard]] bool take_damage() noexcept { return std::exchange(damaged_, false); }

private:
    struct Waiting {
        Owned<AVPacket> packet;
        PacketClock* clock;  ///< Null if its times are right.
        bool after_damage;
    };

    void read_ahead();

    Demuxer& demuxer_;
    std::map<int, BFrameUnpacker> unpackers_;  // these two by stream
    std::map<int, std::unique_ptr<PacketClock>> clocks_;
    std::deque<Waiting> waiting_;
    bool ended_ = false;
    bool damaged_ = false;
};

}  // namespace upmix::media::ffmpeg
