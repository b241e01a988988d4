// DTS, AC-3 and their kin, passing for stereo samples.

#include <doctest/doctest.h>
#include <fmt/format.h>

#include "tests/cli/workshop.hpp"
#include "tests/support/measures.hpp"

namespace upmix::test {
namespace {

constexpr std::size_t ac3_frames = 1536;
const std::vector<int> all_six{0, 1, 2, 3, 4, 5};

/// As on a DTS CD: 14 bits in each little-endian word, with their sign in the other two.
std::string in_14_bit_words(const std::string& bytes) {
    std::string words;
    for (std::size_t first = 0; first + 14 <= 8 * bytes.size(); first += 14) {
        unsigned word = 0;
        for (std::size_t bit = first; bit < first + 14; ++bit) {
            word = word << 1 | (static_cast<unsigned char>(bytes[bit / 8]) >> (7 - bit % 8) & 1U);
        }
        word |= (word & 0x2000) != 0 ? 0xC000 : 0;
        words += {static_cast<char>(word), static_cast<char>(word >> 8)};
    }
    return words;
}

class BitstreamShop : public Workshop {
public:
    BitstreamShop() {
        save("notes.wav", notes(6));
        shell(
            "ffmpeg -i notes.wav -af channelmap=channel_layout=0x60F -c:a pcm_f32le six.wav\n"
            "ffmpeg -i six.wav a.ac3; ffmpeg -i a.ac3 -c copy -f spdif bursts");
    }

    /// Makes `name`, whose samples are the bytes of the file `raw`.
    void wrap(const std::string& raw, const std::string& name, int rate = default_rate) const {
        shell(fmt::format("ffmpeg -f s16le -ar {} -ac 2 -i {} {}", rate, raw, name));
    }

    [[nodiscard]] Audio decoded(const std::string& name) const {
        shell("ffmpeg -i " + name + " -c:a pcm_f32le decoded.wav");
        return load("decoded.wav").audio;
    }
};

}  // namespace

TEST_CASE_FIXTURE(BitstreamShop,
                  "DTS and AC-3 in stereo samples are decoded, however they are packed") {
    shell(
        "ffmpeg -i six.wav a.eac3 -strict -2 -b:a 1536k a.dts -strict -2 -b:a 1344k cd.dts\n"
        "for n in a.eac3 cd.dts; do ffmpeg -i $n -c copy -f spdif $n.bursts; done\n"
        "for n in a.dts bursts; do dd if=$n of=$n.swapped conv=swab status=none; done");
    write("cd", in_14_bit_words(read("cd.dts")));
    for (const auto& [raw, source] : {std::pair<std::string, std::string>{"bursts", "a.ac3"},
                                      {"bursts.swapped", "a.ac3"},
                                      {"a.ac3", "a.ac3"},
                                      {"a.eac3.bursts", "a.eac3"},
                                      {"a.dts", "a.dts"},
                                      {"a.dts.swapped", "a.dts"},
                                      {"cd.dts.bursts", "cd.dts"},
                                      {"cd", "cd.dts"}}) {
        const std::string packing = raw;
        CAPTURE(packing);
        wrap(raw, "in.wav", source == "a.eac3" ? 4 * default_rate : default_rate);
        shell("upmix render in.wav out.wav");
        CHECK(load("out.wav").rate == default_rate);
        CHECK(difference_db(load("out.wav").audio, decoded(source)) < -80);
    }
}

TEST_CASE_FIXTURE(BitstreamShop, "a bitstream is found in any lossless file, and in a pipe") {
    wrap("bursts", "-metadata title=Disc in.flac in.wv -c:a alac in.m4a -c:a pcm_s24le in.wav");
    for (const std::string command :
         {"upmix render in.wv", "upmix render in.m4a", "upmix render in.wav",
          "cat in.wav | upmix render -", "upmix render in.flac"}) {
        CAPTURE(command);
        shell(command + " out.wav");
        CHECK(difference_db(load("out.wav").audio, decoded("a.ac3")) < -80);
    }
    CHECK(probe("out.wav", "format_tags=title") == "Disc\n");
}

TEST_CASE_FIXTURE(BitstreamShop,
                  "a track that is cut through frames keeps its length, with no noise") {
    const std::string bursts = read("bursts");
    write("cut", bursts.substr(400, bursts.size() - 4 * ac3_frames));
    wrap("cut", "in.wav");
    shell("upmix render in.wav out.wav");
    const SoundFile out = load("out.wav");
    CHECK(out.frames() == load("in.wav").frames());
    check_notes(out.audio, all_six);
    CHECK(energy(excerpt(out.audio, 0, 0.02)) < 1e-6);
    for (const Signal& channel : out.audio) {
        CHECK(peak(channel) < 0.15);
    }
}

TEST_CASE_FIXTURE(BitstreamShop, "samples and a bitstream may follow each other") {
    save("two.wav", notes(2));
    shell("ffmpeg -i two.wav -f s16le two; cat two bursts two two two two > all");
    wrap("all", "in.wav");
    check_warning("upmix render in.wav out.wav --set bypass=true", "its bitstream ends at 0:00");
    const SoundFile out = load("out.wav");
    CHECK(out.frames() == load("in.wav").frames());
    const std::vector<int> stereo{0, 1, no_note, no_note, no_note, no_note};
    check_notes(out.audio, stereo);
    check_notes(excerpt(out.audio, 0.3), all_six);
    check_notes(excerpt(out.audio, 0.62), stereo);
}

TEST_CASE_FIXTURE(BitstreamShop,
                  "a lost burst is silence with a warning, and an unknown kind is refused") {
    std::string bursts = read("bursts");
    write("bad", std::string(bursts).replace(4 * ac3_frames * 8, 16, 16, 'x'));
    wrap("bad", "in.wav");
    check_warning("upmix render in.wav out.wav", "it is damaged at 0:00");
    CHECK(load("out.wav").frames() == load("in.wav").frames());
    check_notes(load("out.wav").audio, all_six);

    for (std::size_t at = 0; at < bursts.size(); at += 4 * ac3_frames) {
        bursts[at + 4] = 18;  // WMA Pro
    }
    write("other", bursts);
    wrap("other", "in.wav");
    check_refusal("upmix render in.wav new.wav", 1, "in.wav: its samples are an S/PDIF bitstream");
}

TEST_CASE_FIXTURE(BitstreamShop, "music that resembles one header stays music") {
    save("noise.wav", diffuse_noise(1, 1));
    shell("ffmpeg -i noise.wav -f s16le noise");
    std::string samples = read("noise").replace(4000, 16, read("bursts"), 0, 16);
    for (std::size_t at = 8000; at < 80'000; at += 1000) {
        samples.replace(at, 8, read("a.ac3"), 0, 8);
    }
    write("noise", samples);
    wrap("noise", "in.wav");
    shell("upmix render in.wav out.wav" + untouched);
    CHECK(difference_db(load("out.wav").audio, load("in.wav").audio) < -100);
}

}  // namespace upmix::test
