#include "media/coded_frame.hpp"

#include <algorithm>
#include <array>

#include "dsp/core/vectors.hpp"
#include "media/bytes.hpp"

namespace upmix::media {
namespace {

constexpr std::uint16_t burst_sync = 0xF872;
constexpr std::uint16_t dts_sync = 0x7FFE;
constexpr std::uint16_t dts_14_bit_sync = 0x1FFF;
constexpr std::uint16_t ac3_sync = 0x0B77;
constexpr std::array sync_words{burst_sync, dts_sync, dts_14_bit_sync, ac3_sync};

constexpr std::size_t longest_period = 2 * std::size_t{16'384};  // of any burst, in words
constexpr std::size_t words_searched_at_once = 64;

struct BurstType {
    unsigned number;
    std::string_view codec;
    std::size_t period_frames;
    bool counts_bytes = false;  // its length is otherwise in bits
};
constexpr auto burst_types = std::to_array<BurstType>({
    {1, "ac3", 1536},
    {4, "mp1", 384},
    {5, "mp3", 1152},
    {7, "aac", 1024},
    {11, "dts", 512},
    {12, "dts", 1024},
    {13, "dts", 2048},
    {21, "eac3", 6144, true},
});

constexpr std::uint16_t with_bytes_swapped(std::uint16_t word) noexcept {
    return static_cast<std::uint16_t>(word << 8 | word >> 8);
}

constexpr float as_sample(std::uint16_t word) noexcept {
    return static_cast<float>(static_cast<std::int16_t>(word)) * 0x1p-15F;
}

template <typename Floats>
using Mask = decltype(+(Floats{} == 0));

/// Of one sample, or of each lane of a vector.
template <typename Floats>
Mask<Floats> is_sync_word(Floats samples) noexcept {
    Mask<Floats> found{};
#pragma GCC unroll 4
    for (const std::uint16_t word : sync_words) {
        found |= samples == as_sample(word);
        found |= samples == as_sample(with_bytes_swapped(word));
    }
    return found;
}

/// How many frames at the start hold no sync word, in whole runs of `words_searched_at_once`.
/// All stereo passes through this.
std::size_t frames_without_sync(std::span<const float> left,
                                std::span<const float> right) noexcept {
    constexpr std::size_t run = words_searched_at_once / 2;
    const std::size_t frames = std::min(left.size(), right.size());
    std::size_t clean = 0;
    with_vectors(best_simd(), [&clean, frames, left, right](auto v) {
        using Floats = typename decltype(v)::Floats;
        std::size_t start = 0;
        for (; start + run <= frames; start += run) {
            Mask<Floats> found{};
            for (std::size_t n = start; n < start + run; n += v.width) {
                found |= is_sync_word(v.load(&left[n])) | is_sync_word(v.load(&right[n]));
            }
            if (v.sum(found ? Floats{} + 1 : Floats{}) > 0) {
                break;
            }
        }
        clean = start;
    });
    return clean;
}

std::string first_bytes(Carrier& carrier, CodedFrame frame) {
    frame.size = 6;
    return payload_of(carrier, frame);
}

// Two words of sync, the type of the data, and its length.
std::optional<CodedFrame> as_burst(Carrier& carrier, CodedFrame frame) {
    constexpr unsigned null_data = 0;
    constexpr unsigned pause = 3;
    const std::string header = first_bytes(carrier, frame);
    if (big_endian(header, 2, 2) != 0x4E1F) {
        return std::nullopt;
    }
    const auto number = static_cast<unsigned>(big_endian(header, 4, 2) & 0x1F);
    frame.header = 4;
    frame.size = frame.header;
    const auto* type = std::ranges::find(burst_types, number, &BurstType::number);
    if (type == burst_types.end()) {
        frame.kind = number == null_data || number == pause ? CodedFrame::Kind::pause
                                                            : CodedFrame::Kind::unknown;
    } else {
        frame.codec = type->codec;
        frame.period = 2 * type->period_frames;
    }
    if (frame.kind != CodedFrame::Kind::unknown) {
        const bool counts_bytes = type != burst_types.end() && type->counts_bytes;
        frame.size += (big_endian(header, 6, 2) * (counts_bytes ? 8 : 1) + 15) / 16;
    }
    return frame;
}

// After the sync come six ones, a flag, the number of blocks of 32 samples, and that of bytes.
std::optional<CodedFrame> as_dts(Carrier& carrier, CodedFrame frame) {
    const std::uint64_t header = big_endian(first_bytes(carrier, frame), 0, 8);
    const std::size_t blocks = (header >> 18 & 0x7F) + 1;
    const std::size_t bytes = (header >> 4 & 0x3FFF) + 1;
    if (header >> 26 != (std::uint64_t{0x7FFE'8001} << 6 | 0x3F) || blocks % 8 != 0 || bytes < 96) {
        return std::nullopt;
    }
    frame.codec = "dts";
    frame.period = blocks * 32 * 2;
    // On a CD the bytes may be counted with the two spare bits of each word.
    frame.size =
        std::min(frame.period, (8 * bytes + frame.bits_per_word - 1) / frame.bits_per_word);
    return frame;
}

bool passes_crc16(std::string_view bytes) noexcept {
    constexpr unsigned polynomial = 0x1'8005;
    unsigned remainder = 0;
    for (const char byte : bytes) {
        remainder ^= static_cast<unsigned>(static_cast<unsigned char>(byte)) << 8;
        for (int bit = 0; bit < 8; ++bit) {
            remainder = remainder << 1 ^ ((remainder & 0x8000) != 0 ? polynomial : 0);
        }
    }
    return remainder == 0;
}

// Its sync is a single word, which music often has, so the frame's checksum must hold too.
std::optional<CodedFrame> as_ac3(Carrier& carrier, CodedFrame frame) {
    constexpr std::array<std::size_t, 3> rates{48'000, 44'100, 32'000};
    constexpr std::array<std::size_t, 19> kilobits{32,  40,  48,  56,  64,  80,  96,  112, 128, 160,
                                                   192, 224, 256, 320, 384, 448, 512, 576, 640};
    constexpr std::size_t samples = 1536;
    const std::uint64_t header = big_endian(first_bytes(carrier, frame), 4, 2);
    const std::size_t rate = header >> 14;
    const std::size_t size_code = header >> 8 & 0x3F;
    const std::size_t version = header >> 3 & 0x1F;
    if (rate >= rates.size() || size_code / 2 >= kilobits.size() || version < 4 || version > 8) {
        return std::nullopt;
    }
    frame.codec = "ac3";
    frame.period = 2 * samples;
    frame.size = kilobits[size_code / 2] * 1000 * samples / 16 / rates[rate] +
                 (rates[rate] == 44'100 ? size_code % 2 : 0);
    if (!passes_crc16(field(payload_of(carrier, frame), 2))) {
        return std::nullopt;
    }
    return frame;
}

std::optional<CodedFrame> frame_at(Carrier& carrier, std::uint64_t start) {
    const std::uint16_t word = carrier.word(start);
    CodedFrame frame;
    frame.start = start;
    frame.swapped = std::ranges::count(sync_words, word) == 0;
    switch (frame.swapped ? with_bytes_swapped(word) : word) {
        case burst_sync:
            return as_burst(carrier, frame);
        case dts_14_bit_sync:
            frame.bits_per_word = 14;
            return as_dts(carrier, frame);
        case dts_sync:
            return as_dts(carrier, frame);
        case ac3_sync:
            return as_ac3(carrier, frame);
        default:
            return std::nullopt;
    }
}

}  // namespace

std::optional<CodedFrame> find_coded_frame(Carrier& carrier, std::uint64_t from,
                                           std::uint64_t until) {
    const std::uint64_t end = carrier.reach(until);
    while (from < end) {
        from +=
            2 * frames_without_sync(carrier.samples(0, from, end), carrier.samples(1, from, end));
        for (const std::uint64_t stop = std::min(end, from + words_searched_at_once); from < stop;
             ++from) {
            if (!is_sync_word(carrier.samples(from % 2, from, from + 1).front())) {
                continue;
            }
            if (std::optional<CodedFrame> frame = frame_at(carrier, from)) {
                return frame;
            }
        }
    }
    return std::nullopt;
}

bool starts_bitstream(Carrier& carrier, const CodedFrame& frame) {
    return find_coded_frame(carrier, frame.end(), frame.start + longest_period + 1).has_value();
}

std::string payload_of(Carrier& carrier, const CodedFrame& frame) {
    std::string bytes;
    std::uint32_t bits = 0;
    int held = 0;
    for (std::uint64_t index = frame.start + frame.header; index < frame.end(); ++index) {
        const std::uint16_t word = carrier.word(index);
        bits = bits << frame.bits_per_word | ((frame.swapped ? with_bytes_swapped(word) : word) &
                                              ((1U << frame.bits_per_word) - 1));
        for (held += frame.bits_per_word; held >= 8; held -= 8) {
            bytes += static_cast<char>(bits >> (held - 8));
        }
    }
    return bytes;
}

}  // namespace upmix::media
