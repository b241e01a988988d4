// The parts of `media/` that no small file reaches.

#include <doctest/doctest.h>

#include <array>
#include <cstring>
#include <sndfile.hh>

#include "media/channel_mix.hpp"
#include "media/pcm.hpp"
#include "media/wav_header.hpp"
#include "tests/cli/workshop.hpp"

namespace upmix::media {

using test::Workshop;

TEST_CASE_FIXTURE(Workshop, "a WAV file becomes RF64 past 4 GiB") {
    const AudioDescription audio{
        48'000, &layout_named("5.1"), true, {{{"TITLE", "Long"}}, {}, {}}, {}};
    for (const std::uint64_t frames : {178'956'900, 178'956'971, 500'000'000}) {
        const std::vector<std::byte> header = wav_header(audio, frames);
        CHECK(header.size() == wav_header(audio, std::nullopt).size());
        // The samples are a hole, which takes no room on the disk.
        write("big.wav", {reinterpret_cast<const char*>(header.data()), header.size()});
        const std::uint64_t bytes = frames * wav_frame_bytes(audio);
        shell("truncate -s +" + std::to_string(bytes) + " big.wav");

        SndfileHandle file(path("big.wav"));
        CHECK((file.format() & SF_FORMAT_TYPEMASK) ==
              (bytes >> 32 != 0 ? SF_FORMAT_RF64 : SF_FORMAT_WAVEX));
        CHECK(file.frames() == frames);
        CHECK(probe("big.wav", "stream=duration_ts") == std::to_string(frames) + '\n');
    }
}

TEST_CASE("24-bit samples are rounded to the nearest, and clipped at full scale") {
    const std::array<float, 6> in{1, -1, 2, 0x1.8p-24F, -0x1.8p-24F, 0x1p-25F};
    std::array<std::int32_t, 6> out{};
    quantise(in, out);
    CHECK(out == std::array{0x7F'FFFF, -0x80'0000, 0x7F'FFFF, 1, -1, 0});
}

TEST_CASE("packing and unpacking return the samples, for every channel count") {
    constexpr std::size_t frames = 601;
    for (std::size_t channels = 1; channels <= speaker_count; ++channels) {
        Block in(channels, frames + 3);
        for (std::size_t n = 0; n < channels * frames; ++n) {
            in[n % channels][n / channels] = (static_cast<float>(n) * 1021 - 2e6F) * 0x1p-23F;
        }
        for (const SampleFormat format : {SampleFormat::int24, SampleFormat::float32}) {
            std::vector<std::byte> bytes(channels * frames * bytes_per_sample(format) +
                                         pcm_padding);
            (format == SampleFormat::int24 ? pack_int24 : pack_float32)(in, frames, bytes);
            Block out(channels, frames + 3);
            unpack(format, bytes, frames, out);
            CHECK(std::memcmp(in[0].data(), out[0].data(), channels * in[0].size_bytes()) == 0);
        }
    }
}

TEST_CASE("a mask goes into the smallest layout that has its speakers") {
    const auto mix = [](std::uint32_t mask) {
        return mix_into_layout(positions_in_mask(mask, std::popcount(mask)));
    };
    for (const Layout& layout : all_layouts()) {
        const Layout* found = mix(layout.wav_mask()).layout;
        CHECK((layout.is_virtual() ? !found->is_virtual() : found == &layout));
    }
    CHECK(mix(0x607).layout->name == "5.1(side)");  // 5.0 with side speakers
    CHECK(mix(0x13F).layout->name == "6.1");        // with rear speakers
    CHECK(mix(0x2D60F).layout->name == "5.1.4");    // with side speakers
    CHECK(mix(0x107).layout->name == "6.1");        // the only one with a rear centre
    CHECK(mix(0x707).layout->name == "6.1");
}

TEST_CASE("a speaker that no layout has is shared by the nearest, at its own power") {
    const auto speakers_of_last = [](const SpeakerBits& positions) {
        const LayoutMix mix = mix_into_layout(positions);
        std::string labels;
        float power = 0;
        for (const MixEntry& entry : mix.entries) {
            if (entry.from == positions.size() - 1) {
                labels += info(mix.layout->channels[entry.to].speaker).label;
                power += entry.gain * entry.gain;
            }
        }
        CHECK(power == doctest::Approx(1));
        return labels;
    };
    using namespace bit;
    CHECK(speakers_of_last({fl, fr, flc}) == "FLFC");
    CHECK(speakers_of_last({fl, fr, rl, rr, sl, sr, rc}) == "RLRR");
    CHECK(speakers_of_last({fl, fr, tfl, tfr, trl, trr, tc}) == "TFLTFRTRLTRR");
    CHECK(speakers_of_last({fl, fr, sl, sr, fl | sl}) == "FLSL");
}

}  // namespace upmix::media
