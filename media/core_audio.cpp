#include "media/core_audio.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <string>

#include "media/bytes.hpp"

namespace upmix::media {
namespace {

constexpr std::size_t most_layout_bytes = 4096;
constexpr int most_core_audio_chunks = 1000;

// The upper half of a layout tag, and its speakers in order. A lone surround pair is the rear one.
struct TaggedLayout {
    std::uint16_t tag;
    std::array<ChannelMask, 12> order;
};

constexpr auto tagged_layouts = [] {
    using namespace bit;
    return std::to_array<TaggedLayout>({
        {108, {fl, fr, rl, rr}},                                       // Quadraphonic
        {109, {fl, fr, rl, rr, fc}},                                   // Pentagonal
        {110, {fl, fr, rl, rr, fc, rc}},                               // Hexagonal
        {113, {fl, fr, fc}},                                           // MPEG_3_0_A
        {114, {fc, fl, fr}},                                           // MPEG_3_0_B
        {115, {fl, fr, fc, rc}},                                       // MPEG_4_0_A
        {116, {fc, fl, fr, rc}},                                       // MPEG_4_0_B
        {117, {fl, fr, fc, rl, rr}},                                   // MPEG_5_0_A
        {118, {fl, fr, rl, rr, fc}},                                   // MPEG_5_0_B
        {119, {fl, fc, fr, rl, rr}},                                   // MPEG_5_0_C
        {120, {fc, fl, fr, rl, rr}},                                   // MPEG_5_0_D
        {121, {fl, fr, fc, lfe, rl, rr}},                              // MPEG_5_1_A
        {122, {fl, fr, rl, rr, fc, lfe}},                              // MPEG_5_1_B
        {123, {fl, fc, fr, rl, rr, lfe}},                              // MPEG_5_1_C
        {124, {fc, fl, fr, rl, rr, lfe}},                              // MPEG_5_1_D
        {125, {fl, fr, fc, lfe, sl, sr, rc}},                          // MPEG_6_1_A
        {126, {fl, fr, fc, lfe, rl, rr, flc, frc}},                    // MPEG_7_1_A
        {127, {fc, flc, frc, fl, fr, rl, rr, lfe}},                    // MPEG_7_1_B
        {128, {fl, fr, fc, lfe, sl, sr, rl, rr}},                      // MPEG_7_1_C
        {129, {fl, fr, rl, rr, fc, lfe, flc, frc}},                    // Emagic_Default_7_1
        {131, {fl, fr, rc}},                                           // ITU_2_1
        {132, {fl, fr, rl, rr}},                                       // ITU_2_2
        {133, {fl, fr, lfe}},                                          // DVD_4
        {134, {fl, fr, lfe, rc}},                                      // DVD_5
        {135, {fl, fr, lfe, rl, rr}},                                  // DVD_6
        {136, {fl, fr, fc, lfe}},                                      // DVD_10
        {137, {fl, fr, fc, lfe, rc}},                                  // DVD_11
        {138, {fl, fr, rl, rr, lfe}},                                  // DVD_18
        {139, {fl, fr, sl, sr, fc, rc}},                               // AudioUnit_6_0
        {140, {fl, fr, sl, sr, fc, rl, rr}},                           // AudioUnit_7_0
        {141, {fc, fl, fr, sl, sr, rc}},                               // AAC_6_0
        {142, {fc, fl, fr, sl, sr, rc, lfe}},                          // AAC_6_1
        {143, {fc, fl, fr, sl, sr, rl, rr}},                           // AAC_7_0
        {192, {fl, fr, fc, lfe, sl, sr, rl, rr, tfl, tfr, trl, trr}},  // Atmos_7_1_4
        {194, {fl, fr, fc, lfe, rl, rr, tfl, tfr}},                    // Atmos_5_1_2
        {195, {fl, fr, fc, lfe, rl, rr, tfl, tfr, trl, trr}},          // Atmos_5_1_4
        {196, {fl, fr, fc, lfe, sl, sr, rl, rr, tfl, tfr}},            // Atmos_7_1_2
    });
}();

// Labels 1 to 18 are the bits of a mask. With 33 and 34 behind them, 5 and 6 are at the sides.
SpeakerBits labelled_positions(std::string_view descriptions, std::size_t count) {
    constexpr std::size_t description_bytes = 20;
    std::vector<std::uint64_t> labels;
    for (std::size_t n = 0; n < std::min(count, descriptions.size() / description_bytes); ++n) {
        labels.push_back(big_endian(descriptions, n * description_bytes, 4));
    }
    const bool two_pairs = std::ranges::count(labels, 33) != 0;
    SpeakerBits positions;
    for (const std::uint64_t label : labels) {
        if (label == 33 || label == 34) {
            positions.push_back(label == 33 ? bit::rl : bit::rr);
        } else if (two_pairs && (label == 5 || label == 6)) {
            positions.push_back(label == 5 ? bit::sl : bit::sr);
        } else if (label >= 1 && label <= 18) {
            positions.push_back(1U << (label - 1));
        } else {
            return {};
        }
    }
    return positions;
}

SpeakerBits layout_positions(std::string_view chunk) {
    constexpr std::uint64_t use_descriptions = 0;
    constexpr std::uint64_t use_bitmap = 1;
    const std::uint64_t tag = big_endian(chunk, 0, 2);
    if (tag == use_descriptions) {
        return labelled_positions(field(chunk, 12), big_endian(chunk, 8, 4));
    }
    if (tag == use_bitmap) {
        const auto mask = static_cast<ChannelMask>(big_endian(chunk, 4, 4));
        return positions_in_mask(mask, std::popcount(mask));
    }
    const auto* layout = std::ranges::find(tagged_layouts, tag, &TaggedLayout::tag);
    if (layout == tagged_layouts.end()) {
        return {};
    }
    return {layout->order.begin(), std::ranges::find(layout->order, 0U)};
}

}  // namespace

std::optional<CoreAudioHeader> read_core_audio_header(Link& link) {
    const std::string start = link.read(0, 12);
    const bool aiff = start.starts_with("FORM") && field(start, 8, 3) == "AIF";
    if (!aiff && !start.starts_with("caff")) {
        return std::nullopt;
    }
    const std::size_t size_bytes = aiff ? 4 : 8;
    const std::uint64_t file_bytes = link.size().value_or(0);
    CoreAudioHeader header;
    std::uint64_t offset = aiff ? 12 : 8;
    for (int count = 0; count < most_core_audio_chunks; ++count) {
        const std::string chunk = link.read(offset, 4 + size_bytes);
        const std::uint64_t size = big_endian(chunk, 4, size_bytes);
        if (chunk.size() < 4 + size_bytes || size >> 62 != 0) {  // or "up to the end"
            break;
        }
        if (chunk.starts_with(start.substr(0, 4))) {
            link.end_at(offset);
            break;
        }
        offset += chunk.size();
        if (chunk.starts_with(aiff ? "CHAN" : "chan")) {
            header.positions =
                layout_positions(link.read(offset, std::min(size, most_layout_bytes)));
        } else if (chunk.starts_with(aiff ? "SSND" : "data")) {
            if (file_bytes == 0 || size == 0) {
                break;
            }
            header.cut_short = !aiff && offset + size > file_bytes;  // FFmpeg tells for AIFF
        }
        offset += size + (aiff ? size % 2 : 0);
    }
    return header;
}

}  // namespace upmix::media
