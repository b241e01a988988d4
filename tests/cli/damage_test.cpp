// Files that are joined, damaged or cut short: nothing is lost without a word.

#include <doctest/doctest.h>
#include <fmt/format.h>

#include <algorithm>
#include <random>

#include "tests/cli/workshop.hpp"
#include "tests/support/measures.hpp"

namespace upmix::test {

TEST_CASE_FIXTURE(Workshop, "joined files render whole and gapless, from a file or a pipe") {
    save("a.wav", notes(2), SF_FORMAT_WAV | SF_FORMAT_PCM_16);
    save("b.wav", {notes(2)[1], notes(2)[0]}, SF_FORMAT_WAV | SF_FORMAT_PCM_16);
    shell(
        "for n in a b; do ffmpeg -i $n.wav $n.ogg $n.opus $n.mp3 $n.flac"
        " -id3v2_version 0 $n.bare.mp3; done");
    for (const std::string type : {"ogg", "opus", "mp3", "bare.mp3", "flac", "wav"}) {
        CAPTURE(type);
        shell(
            fmt::format("cat a.{0} b.{0} a.{0} | tee all | upmix render - piped.wav {1}\n"
                        "upmix render all out.wav {1}; cmp piped.wav out.wav",
                        type, untouched));
        const SoundFile out = load("out.wav");
        CHECK(out.frames() == frames_in(0.9));
        check_notes(excerpt(out.audio, 0.3), {1, 0});
        check_notes(excerpt(out.audio, 0.6), {0, 1});
    }
}

TEST_CASE_FIXTURE(Workshop, "joined files render whole, though their format knows no joining") {
    save("in.wav", notes(2));
    shell("ffmpeg -i in.wav in.m4a in.aiff in.caf in.wv");
    for (const std::string name : {"in.m4a", "in.aiff", "in.caf", "in.wv"}) {
        CAPTURE(name);
        CHECK(
            attempt(fmt::format("cat {0} {0} > all; upmix render all out.wav {1}", name, untouched))
                .status == 0);
        CHECK(load("out.wav").frames() == frames_in(0.6));
    }
}

TEST_CASE_FIXTURE(Workshop, "joined files of which only the first can be read are refused") {
    save("in.wav", notes(2));
    shell("ffmpeg -i in.wav in.tta in.wma");
    for (const std::string name : {"in.tta", "in.wma"}) {
        CAPTURE(name);
        shell(fmt::format("upmix render {0} one.wav {1}; cat {0} {0} > all", name, untouched));
        check_refusal("upmix render all out.wav" + untouched, 1, "another file is joined");
    }
}

TEST_CASE_FIXTURE(Workshop, "a bad first page of Ogg, or a lost WavPack header, is warned of") {
    save("in.wav", diffuse_noise(2, 1), SF_FORMAT_WAV | SF_FORMAT_PCM_16);
    shell("ffmpeg -i in.wav in.oga in.wv");
    write("bad.oga", read("in.oga").replace(2000, 100, 100, '\0'));
    check_warning("upmix render bad.oga out.wav" + untouched, "it is damaged at 0:00");

    std::string blocks = read("in.wv");
    write("bad.wv", blocks.replace(blocks.find("wvpk", 1), 4, "junk"));
    check_warning("upmix render bad.wv out.wav" + untouched, "it is damaged");
    CHECK(difference_db(excerpt(load("out.wav").audio, 1), excerpt(load("in.wav").audio, 1)) <
          -110);
}

TEST_CASE_FIXTURE(Workshop, "where the rate or the channels change, each part renders as itself") {
    save("a.wav", notes(1));
    save("b.wav", notes(6, 32'000), float_wav, 32'000);
    shell("for n in a b; do ffmpeg -i $n.wav $n.ogg $n.flac $n.ac3; done");
    // One stream of frames, with no second header.
    const std::string second = read("b.flac");
    write("b.frames", second.substr(second.find("\xFF\xF8")));
    for (const std::string files : {"a.ogg b.ogg", "a.flac b.flac", "a.flac b.frames"}) {
        CAPTURE(files);
        shell("cat " + files + " > all; upmix render all out.wav");
        const SoundFile out = load("out.wav");
        CHECK(out.rate == default_rate);
        CHECK(out.frames() == frames_in(0.6));
        check_notes(out.audio, {no_note, no_note, 0, no_note, no_note, no_note});
        check_notes(excerpt(out.audio, 0.3), {0, 1, 2, 3, 4, 5});
    }
    shell("cat a.ac3 b.ac3 > all; upmix render all out.wav");
    check_notes(excerpt(load("out.wav").audio, 0.35), {0, 1, 2, 3, 4, 5});
}

TEST_CASE_FIXTURE(Workshop, "a hole is warned of, and all after it renders") {
    Audio audio = diffuse_noise(3, 1);
    for (std::size_t channel = 0; channel < 2; ++channel) {
        std::ranges::copy(notes(2)[channel], std::back_inserter(audio[channel]));
    }
    save("in.wav", audio);
    shell("ffmpeg -i in.wav in.mp3 in.flac -page_duration 50000 in.ogg in.ac3");
    std::mt19937 random(1);
    std::string junk(1500, '\0');
    for (const bool zeros : {true, false}) {
        for (const std::string name : {"in.mp3", "in.flac", "in.ogg", "in.ac3"}) {
            CAPTURE(name);
            CAPTURE(zeros);
            write("bad", read(name).replace(read(name).size() / 2, junk.size(), junk));
            check_warning("upmix render bad out.wav" + untouched, "bad: it is damaged");
            const SoundFile out = load("out.wav");
            const double seconds = static_cast<double>(out.frames()) / default_rate;
            CHECK(seconds > 3.1);
            check_notes(excerpt(out.audio, seconds - 0.3), {0, 1});
        }
        std::ranges::generate(junk, [&] { return static_cast<char>(random()); });
    }
}

TEST_CASE_FIXTURE(Workshop, "a file that was cut short renders as far as it goes, with a warning") {
    save("in.wav", diffuse_noise(3, 1), SF_FORMAT_WAV | SF_FORMAT_PCM_16);
    shell(
        "ffmpeg -i in.wav in.flac in.aiff in.w64 in.caf in.mp3 in.ogg in.wv in.mka"
        " -movflags faststart in.m4a -rf64 always -f wav in.rf64");
    for (const std::string type :
         {"wav", "flac", "aiff", "rf64", "w64", "caf", "mp3", "ogg", "wv", "mka", "m4a"}) {
        CAPTURE(type);
        write("cut", read("in." + type).substr(0, read("in." + type).size() * 2 / 3 + 1));
        check_warning("upmix render cut cut.wav" + untouched, "cut: it is cut short");
        shell(fmt::format("upmix render in.{} whole.wav {}", type, untouched));
        CHECK(load("cut.wav").audio[0].size() >= frames_in(0.95));
        CHECK(excerpt(load("cut.wav").audio, 0, 0.9) == excerpt(load("whole.wav").audio, 0, 0.9));
    }
}

TEST_CASE_FIXTURE(Workshop, "a WAV whose header was never finished renders whole") {
    save("in.wav", notes(2), SF_FORMAT_WAV | SF_FORMAT_PCM_16);
    const std::string whole = read("in.wav");
    const std::size_t size_at = whole.find("data") + 4;
    for (const std::string& size : {std::string(4, '\0'), std::string("\0\x10\0\0", 4)}) {
        write("stopped.wav", std::string(whole).replace(size_at, 4, size));
        check_warning("upmix render stopped.wav out.wav" + untouched, "more samples than");
        CHECK(difference_db(load("out.wav").audio, load("in.wav").audio) < -110);
    }
    write("tags.wav",
          whole.substr(0, size_at) + std::string("\0\0\0\0LIST\x0E\0\0\0INFOINAM\2\0\0\0T\0", 26));
    shell("upmix render tags.wav out.wav");
    CHECK(load("out.wav").frames() == 0);
    CHECK(probe("out.wav", "format_tags=title") == "T\n");
}

}  // namespace upmix::test
