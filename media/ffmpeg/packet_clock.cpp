#include "media/ffmpeg/packet_clock.hpp"

#include <algorithm>
#include <cstdlib>
#include <utility>

namespace upmix::media::ffmpeg {
namespace {

constexpr std::size_t most_reordered_fields = 32;
// MPEG asks for a time every 0.7 s, so two more follow a stray one within this.
constexpr std::int64_t look_ahead_s = 2;

bool is_video(const AVStream& stream) noexcept {
    return stream.codecpar->codec_type == AVMEDIA_TYPE_VIDEO;
}

std::int64_t usual_duration(const AVStream& stream) noexcept {
    const AVRational rate =
        stream.avg_frame_rate.num > 0 ? stream.avg_frame_rate : stream.r_frame_rate;
    return rate.num > 0 && rate.den > 0 ? av_rescale_q(1, av_inv_q(rate), stream.time_base) : 0;
}

}  // namespace

PacketClock::PacketClock(const AVStream& stream, Times times)
    : times_(times),
      order_(*stream.codecpar),
      most_unsorted_(is_video(stream) ? most_reordered_fields : 0),
      second_(av_rescale_q(1, {1, 1}, stream.time_base)),
      duration_(usual_duration(stream)),
      slots_to_skip_(times == Times::of_decoding ? stream.codecpar->video_delay : 0),
      needed_delay_(stream.codecpar->video_delay) {}

void PacketClock::add(AVPacket& packet) {
    duration_ = packet.duration > 0 ? packet.duration : duration_;
    packet.duration = duration_;
    if (times_ == Times::of_showing || times_ == Times::of_decoding) {
        packet.pts = AV_NOPTS_VALUE;
        if (added_ >= slots_to_skip_) {
            slots_.push_back(packet.dts);
        }
    }
    all_stated_ = all_stated_ && packet.pts != AV_NOPTS_VALUE;
    Unit& unit =
        units_.emplace_back(Unit{&packet, order_.place_of(packet), added_++, std::nullopt});
    if (packet.dts != AV_NOPTS_VALUE) {
        unit.origin = packet.dts - added_duration_;
    }
    added_duration_ += packet.duration;
    unsorted_.push_back(&unit);
    if (unsorted_.size() > most_unsorted_) {
        sort_next();
    }
    while (untimed_.size() > 2 && untimed_duration_ > look_ahead_s * second_) {
        time_next();
    }
}

void PacketClock::flush() {
    while (!unsorted_.empty()) {
        sort_next();
    }
    while (!untimed_.empty()) {
        time_next();
    }
}

bool PacketClock::release() {
    if (!units_.front().timed) {
        return false;
    }
    AVPacket& packet = *units_.front().packet;
    for (; delay_ < needed_delay_; ++delay_) {
        const std::int64_t next = decoding_times_.empty() ? packet.pts : decoding_times_.front();
        decoding_times_.push_front(last_decoded_.value_or(next - packet.duration));
    }
    if (!all_stated_ || units_.front().retimed || packet.dts == AV_NOPTS_VALUE) {
        packet.dts = std::max(decoding_times_.front(), last_decoded_.value_or(INT64_MIN));
    }
    packet.dts = std::min(packet.dts, packet.pts);
    last_decoded_ = packet.dts;
    decoding_times_.pop_front();
    units_.pop_front();
    return true;
}

void PacketClock::sort_next() {
    const auto next = std::ranges::min_element(unsorted_, {}, &Unit::place);
    Unit& unit = **next;
    unsorted_.erase(next);
    needed_delay_ = std::max(needed_delay_, unit.number - sorted_++);
    if (!slots_.empty()) {
        unit.packet->pts = slots_.front();
        slots_.pop_front();
    }
    untimed_.push_back(&unit);
    untimed_duration_ += unit.packet->duration;
}

void PacketClock::time_next() {
    Unit& unit = *untimed_.front();
    last_shown_ = time_of_next();
    unit.retimed = std::exchange(unit.packet->pts, last_shown_) != last_shown_;
    unit.timed = true;
    due_ = last_shown_ + unit.packet->duration;
    const auto earlier = std::find_if(decoding_times_.rbegin(), decoding_times_.rend(),
                                      [this](std::int64_t time) { return time <= last_shown_; });
    decoding_times_.insert(earlier.base(), last_shown_);
    untimed_duration_ -= unit.packet->duration;
    untimed_.pop_front();
}

// A few packets are tried at either end of those that wait, as one of them may be the stray one.
bool PacketClock::pictures_were_lost() const noexcept {
    const std::size_t tried = std::min<std::size_t>(3, units_.size() / 2);
    for (std::size_t pair = 0; pair < tried * tried; ++pair) {
        const std::optional<std::int64_t>& early = units_[pair / tried].origin;
        const std::optional<std::int64_t>& late = units_[units_.size() - 1 - pair % tried].origin;
        if (early && late && 4 * std::abs(*late - *early) < 3 * duration_) {
            return false;
        }
    }
    return true;
}

std::int64_t PacketClock::time_of_next() const noexcept {
    const AVPacket& next = *untimed_.front()->packet;
    if (next.pts != AV_NOPTS_VALUE && (times_ != Times::stray || next.duration == 0)) {
        return next.pts;
    }
    // Around a hole in a broadcast, the order that the headers give can be wrong.
    if (all_stated_ && most_unsorted_ > 0 && pictures_were_lost()) {
        return next.pts;
    }
    // Each time that is stated ahead implies one for the next packet.
    std::size_t stated = 0;
    std::int64_t first_implied = 0;
    std::int64_t first_ahead = 0;
    std::int64_t ahead = 0;
    for (const Unit* unit : untimed_) {
        if (unit->packet->pts != AV_NOPTS_VALUE) {
            const std::int64_t implied = unit->packet->pts - ahead;
            if (!due_) {
                return implied;
            }
            if (std::abs(implied - *due_) <= next.duration / 2) {
                return ahead == 0 ? implied : *due_;
            }
            if (stated++ == 0) {
                first_implied = implied;
                first_ahead = ahead;
            }
        }
        ahead += unit->packet->duration;
    }
    if (!due_) {
        return next.dts != AV_NOPTS_VALUE ? next.dts : 0;
    }
    const bool unconfirmed =
        times_ == Times::stray && stated == 1 && std::abs(first_implied - *due_) < second_;
    if (stated == 0 || unconfirmed) {
        return *due_;
    }
    if (first_ahead == 0) {
        return first_implied;
    }
    // Where the time that is left is too short, the packets share it.
    const std::int64_t step = *due_ - last_shown_;
    const std::int64_t left = first_implied + first_ahead - last_shown_;
    return first_implied < *due_ && left > 0
               ? last_shown_ + av_rescale(left, step, step + first_ahead)
               : *due_;
}

}  // namespace upmix::media::ffmpeg
