#include <algorithm>
#include <bit>
#include <cstring>
#include <limits>

#include "media/bytes.hpp"
#include "media/decoder.hpp"
#include "media/pcm.hpp"
#include "media/wav_chunks.hpp"

namespace upmix::media {
namespace {

enum WavEncoding : std::uint16_t { wav_integer = 1, wav_float = 3, wav_a_law = 6, wav_mu_law = 7 };

constexpr std::uint64_t endless = std::numeric_limits<std::uint64_t>::max();

bool is_plain(const WavFormat& format) noexcept {
    const std::size_t width = format.sample_bytes;
    return (format.encoding == wav_integer && width >= 1 && width <= 8) ||
           (format.encoding == wav_float && (width == 4 || width == 8)) ||
           ((format.encoding == wav_a_law || format.encoding == wav_mu_law) && width == 1);
}

/// The three that nearly all files have, which `unpack` takes as they are.
std::optional<SampleFormat> common_format(const WavFormat& format) noexcept {
    for (const SampleFormat one :
         {SampleFormat::int16, SampleFormat::int24, SampleFormat::float32}) {
        if (!format.big_endian && format.sample_bytes == bytes_per_sample(one) &&
            format.encoding == (one == SampleFormat::float32 ? wav_float : wav_integer)) {
            return one;
        }
    }
    return std::nullopt;
}

// ITU-T G.711: a sign, three bits of exponent and four of mantissa, with some bits inverted.
float expand_g711(unsigned byte, bool a_law) noexcept {
    const unsigned code = byte ^ (a_law ? 0xD5 : 0xFF);
    const unsigned exponent = code >> 4 & 7;
    const unsigned mantissa = code & 0xF;
    unsigned magnitude = ((8 * mantissa + 132) << exponent) - 132;
    if (a_law) {
        magnitude = exponent == 0 ? 16 * mantissa + 8 : (16 * mantissa + 264) << (exponent - 1);
    }
    return static_cast<float>(magnitude) * ((code & 0x80) != 0 ? -0x1p-15F : 0x1p-15F);
}

float any_sample(const WavFormat& format, std::string_view bytes) noexcept {
    const std::size_t width = format.sample_bytes;
    const std::uint64_t word = (format.big_endian ? big_endian : little_endian)(bytes, 0, width);
    if (format.encoding == wav_float) {
        return width == 4 ? std::bit_cast<float>(static_cast<std::uint32_t>(word))
                          : static_cast<float>(std::bit_cast<double>(word));
    }
    if (format.encoding != wav_integer) {
        return expand_g711(static_cast<unsigned>(word), format.encoding == wav_a_law);
    }
    const std::uint64_t with_sign = width == 1 ? word ^ 0x80 : word;
    const std::size_t bits = format.spare_top_byte ? 24 : 8 * width;
    return static_cast<float>(static_cast<std::int64_t>(with_sign << (64 - bits))) * 0x1p-63F;
}

class WavDecoder final : public Decoder {
public:
    WavDecoder(Link& link, WavChunks chunks, Warnings& warnings)
        : link_(link),
          warnings_(warnings),
          chunks_(std::move(chunks)),
          format_(chunks_.format()),
          common_(common_format(format_)),
          frame_bytes_(format_.channels * format_.sample_bytes) {
        info_.format = {static_cast<int>(format_.sample_rate), format_.channels, {}};
        if (format_.mask != 0) {
            info_.format.positions = positions_in_mask(format_.mask, format_.channels);
        }
        info_.floats = format_.encoding == wav_float;
        info_.pcm = true;
        if (const auto bytes = chunks_.data_bytes()) {
            promised_ = *bytes / frame_bytes_;
            if (link.size() || promised_ == 0) {
                read_trailer();
            }
        }
        info_.tags = chunks_.tags();
        const std::uint64_t held =
            link.size() ? (link.size().value_or(0) - chunks_.data_offset()) / frame_bytes_
                        : endless;
        if (const std::uint64_t frames = std::min(promised_, held); frames != endless) {
            info_.frames_at_most = frames;
            info_.likely_seconds = static_cast<double>(frames) / std::max(1U, format_.sample_rate);
        }
    }

    std::size_t read(Block& out) override {
        if (done_ == promised_ && !read_trailer_) {
            read_trailer();
        }
        const std::size_t wanted = std::min<std::uint64_t>(out.frames(), promised_ - done_);
        const std::uint64_t offset = chunks_.data_offset() + done_ * frame_bytes_;
        bytes_.resize(out.frames() * frame_bytes_ + pcm_padding);
        link_.release(offset);
        const std::size_t frames =
            link_.read(offset, std::span(bytes_).first(wanted * frame_bytes_)) / frame_bytes_;
        if (common_) {
            unpack(*common_, std::as_bytes(std::span(bytes_)), frames, out);
        } else {
            for (std::size_t n = 0; n < frames * format_.channels; ++n) {
                out[n % format_.channels][n / format_.channels] =
                    any_sample(format_, {&bytes_[n * format_.sample_bytes], format_.sample_bytes});
            }
        }
        done_ += frames;
        return frames;
    }

    bool next_part() override {
        if (promised_ != endless && done_ < promised_) {
            warnings_.add_cut_short(done_, promised_);
        }
        return false;
    }

private:
    void read_trailer() {
        read_trailer_ = true;
        if (chunks_.read_trailer()) {
            return;
        }
        // A size of 0 is one more way for a pipe to say that it does not know.
        if (link_.size() || promised_ != 0) {
            warnings_.add("it holds more samples than its header says; rendered all of them");
        }
        promised_ = endless;
    }

    Link& link_;
    Warnings& warnings_;
    WavChunks chunks_;
    WavFormat format_;
    std::optional<SampleFormat> common_;
    std::size_t frame_bytes_;
    std::uint64_t promised_ = endless;
    std::uint64_t done_ = 0;
    bool read_trailer_ = false;
    AlignedVector<char> bytes_;
};

}  // namespace

std::unique_ptr<Decoder> make_wav_decoder(Link& link, Warnings& warnings) {
    WavChunks chunks(link);
    if (!is_plain(chunks.format())) {
        return nullptr;
    }
    return std::make_unique<WavDecoder>(link, std::move(chunks), warnings);
}

}  // namespace upmix::media
