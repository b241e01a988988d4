#include <algorithm>
#include <cmath>
#include <utility>

#include "media/coded_frame.hpp"
#include "media/decoder.hpp"
#include "media/ffmpeg_module.hpp"
#include "media/file_error.hpp"

namespace upmix::media {
namespace {

// More than a period of any frame that is decoded, so a cut one at the start is seen for what it
// is.
constexpr std::uint64_t first_search_words = 2 * std::uint64_t{8192};
constexpr std::uint64_t search_words = 2 * std::uint64_t{4096 + 16};

/// Gives the carrier piece by piece: some silence, and then plain samples or a decoded frame.
class BitstreamDecoder final : public Decoder {
public:
    BitstreamDecoder(std::unique_ptr<Decoder> samples, std::string name, Warnings& warnings)
        : samples_(std::move(samples)), name_(std::move(name)), warnings_(warnings) {
        info_ = samples_->info();
        start_part();
        if (in_bitstream_) {
            info_.frames_at_most.reset();  // frames with no padding last longer than their carrier
        }
    }

    std::size_t read(Block& out) override {
        if (!carrier_) {
            return samples_->read(out);
        }
        if (!find_piece() || piece_.format != info_.format) {
            return 0;
        }
        std::size_t& left = piece_.silence > 0 ? piece_.silence : piece_.frames;
        const std::size_t frames = std::min(out.frames(), left);
        for (std::size_t channel = 0; channel < out.channels(); ++channel) {
            if (piece_.silence > 0) {
                clear(out[channel].first(frames));
                continue;
            }
            const std::span<const float> rest =
                piece_.decoded ? std::as_const(*piece_.decoded)[channel].last(left)
                               : carrier_->samples(channel, given_ - 2 * left, given_);
            std::ranges::copy(rest.first(frames), out[channel].begin());
        }
        left -= frames;
        return frames;
    }

    bool next_part() override {
        if (carrier_ && find_piece()) {
            info_.format = piece_.format;
            return true;
        }
        if (!samples_->next_part()) {
            return false;
        }
        start_part();
        return true;
    }

private:
    struct Piece {
        PartFormat format;
        std::size_t silence = 0;  // these two are the frames that are left
        std::size_t frames = 0;
        std::optional<Block> decoded{};  // without it, the frames are the last that were given
    };

    void start_part() {
        info_.format = samples_->info().format;
        carrier_.reset();
        piece_ = {info_.format};
        given_ = 0;
        in_bitstream_ = false;
        if (info_.format.channels == 2 && info_.format.sample_rate > 0) {
            carrier_.emplace(*samples_);
            if (find_piece()) {
                info_.format = piece_.format;
            }
        }
    }

    /// False at the end of the carrier.
    bool find_piece() {
        while (piece_.silence == 0 && piece_.frames == 0) {
            const std::uint64_t next = in_bitstream_ ? searched_ : given_;
            carrier_->release(std::min(given_, next));
            if (carrier_->reach(std::min(given_, next) + 1) <= std::min(given_, next)) {
                return false;
            }
            if (in_bitstream_) {
                take_bitstream();
            } else {
                take_samples();
            }
        }
        return true;
    }

    void take_samples() {
        std::uint64_t end =
            carrier_->reach(given_ == 0 ? first_search_words : given_ + search_words);
        std::optional<CodedFrame> frame = find_coded_frame(*carrier_, given_, end);
        while (frame && !starts_bitstream(*carrier_, *frame)) {
            frame = find_coded_frame(*carrier_, frame->start + 1, end);
        }
        if (frame) {
            in_bitstream_ = true;
            after_audio_ = false;
            searched_ = frame->start;
            // A track of a CD may start in the middle of a frame.
            end = given_ == 0 && frame->start < frame->period ? 0 : frame->start / 2 * 2;
        }
        piece_ = {samples_->info().format, 0, (end - given_) / 2};
        given_ = end;
    }

    void take_bitstream() {
        // After a second with no frame, the bitstream has ended.
        const std::uint64_t horizon =
            std::max(given_, searched_) + 2 * static_cast<std::uint64_t>(carrier_rate());
        const std::optional<CodedFrame> frame = find_coded_frame(*carrier_, searched_, horizon);
        if (frame && carrier_->reach(frame->end()) == frame->end()) {
            take_frame(*frame);
            return;
        }
        const std::uint64_t end = carrier_->reach(horizon);
        const std::uint64_t rest = std::max(given_, searched_);
        if (frame || end < horizon || carrier_->is_silent(rest, end)) {
            // Any frame that is left is cut short, as the last of a track of a CD may be.
            if (!frame && end > rest + search_words && !carrier_->is_silent(rest, end)) {
                warnings_.add_damage(seconds());
            }
            searched_ = end;
            give_silence_until(end);
            return;
        }
        warnings_.add("its bitstream ends at " + clock_time(seconds()) +
                      "; took what follows for plain samples");
        in_bitstream_ = false;
        given_ = (rest + 1) / 2 * 2;
    }

    void take_frame(const CodedFrame& frame) {
        if (frame.kind == CodedFrame::Kind::unknown && starts_bitstream(*carrier_, frame)) {
            throw FileError(name_,
                            "its samples are an S/PDIF bitstream of a kind that is not decoded; "
                            "AC-3, E-AC-3, DTS, AAC and MPEG audio are");
        }
        const std::uint64_t unread = std::max(given_, std::exchange(searched_, frame.end()));
        if (frame.kind != CodedFrame::Kind::audio) {
            give_silence_until(frame.end());
            return;
        }
        // Half a period or less is jitter in a recording, and no gap.
        const bool gap = frame.start > given_ + (after_audio_ ? frame.period / 2 : 0);
        if (gap && after_audio_ && !carrier_->is_silent(unread, frame.start)) {
            warnings_.add_damage(seconds());
        }
        if (std::exchange(codec_, frame.codec) != frame.codec) {
            frames_ = ffmpeg_module(name_).make_frame_decoder(frame.codec, name_);
        }
        std::optional<DecodedFrame> audio = frames_->decode(payload_of(*carrier_, frame));
        if (!audio || audio->damaged) {
            warnings_.add_damage(seconds());
        }
        if (!audio) {
            give_silence_until(frame.start + frame.period);
            return;
        }
        piece_ = {std::move(audio->format), 0, audio->samples.frames(), std::move(audio->samples)};
        if (gap) {
            give_silence_until(frame.start);
        }
        given_ = frame.start + frame.period;
        after_audio_ = true;
    }

    void give_silence_until(std::uint64_t end) {
        if (end > given_) {
            piece_.silence = (end / 2 - given_ / 2) * piece_.format.sample_rate / carrier_rate();
            given_ = end;
            after_audio_ = false;
        }
    }

    [[nodiscard]] int carrier_rate() const noexcept { return samples_->info().format.sample_rate; }
    [[nodiscard]] double seconds() const noexcept {
        return static_cast<double>(given_) / 2 / carrier_rate();
    }

    std::unique_ptr<Decoder> samples_;
    std::string name_;
    Warnings& warnings_;
    std::optional<Carrier> carrier_;  // only for stereo
    std::string_view codec_;
    std::unique_ptr<FrameDecoder> frames_;
    Piece piece_;
    std::uint64_t given_ = 0;     // the words that the pieces so far stand for
    std::uint64_t searched_ = 0;  // in a bitstream, where the next frame may start
    bool in_bitstream_ = false;
    bool after_audio_ = false;  // a decoded frame ends at `given_`
};

}  // namespace

std::unique_ptr<Decoder> with_bitstreams_decoded(std::unique_ptr<Decoder> samples, std::string name,
                                                 Warnings& warnings) {
    return std::make_unique<BitstreamDecoder>(std::move(samples), std::move(name), warnings);
}

}  // namespace upmix::media
