// The formats of a music library, and the module that most of them need.

#include <FLAC/stream_encoder.h>
#include <doctest/doctest.h>
#include <fmt/format.h>

#include <cmath>
#include <memory>

#include "tests/cli/workshop.hpp"
#include "tests/support/measures.hpp"

namespace upmix::test {
namespace {

void save_flac(const std::string& path, const Audio& stereo, int bits) {
    std::vector<std::int32_t> samples;
    for (std::size_t n = 0; n < 2 * stereo[0].size(); ++n) {
        samples.push_back(static_cast<std::int32_t>(std::ldexp(stereo[n % 2][n / 2], bits - 1)));
    }
    const std::unique_ptr<FLAC__StreamEncoder, void (*)(FLAC__StreamEncoder*)> encoder(
        FLAC__stream_encoder_new(), FLAC__stream_encoder_delete);
    FLAC__stream_encoder_set_bits_per_sample(encoder.get(), bits);
    FLAC__stream_encoder_set_sample_rate(encoder.get(), default_rate);
    REQUIRE(FLAC__stream_encoder_init_file(encoder.get(), path.c_str(), nullptr, nullptr) == 0);
    FLAC__stream_encoder_process_interleaved(encoder.get(), samples.data(),
                                             static_cast<std::uint32_t>(stereo[0].size()));
    FLAC__stream_encoder_finish(encoder.get());
}

}  // namespace

TEST_CASE_FIXTURE(Workshop, "lossless formats give every sample, and lossy ones are gapless") {
    Audio audio = notes(2, 44'100);
    for (Signal& channel : audio) {
        channel.resize(12'345);  // not a whole number of milliseconds
    }
    save("in.wav", audio, SF_FORMAT_WAV | SF_FORMAT_PCM_16, 44'100);
    shell("ffmpeg -i in.wav in.wv in.oga -c:a alac alac.m4a aac.m4a in.mp3 in.ogg");
    for (const auto& [name, most_error_db] : {std::pair<std::string, int>{"in.wv", -110},
                                              {"in.oga", -110},
                                              {"alac.m4a", -110},
                                              {"aac.m4a", -20},
                                              {"in.mp3", -20},
                                              {"in.ogg", -20}}) {
        const std::string command = fmt::format("upmix render {} out.wav {}", name, untouched);
        CAPTURE(command);
        shell(command);
        CHECK(difference_db(load("out.wav").audio, load("in.wav").audio) < most_error_db);
    }
}

TEST_CASE_FIXTURE(Workshop, "FLAC of 12, 20 and 32 bits renders") {
    for (const int bits : {12, 20, 32}) {
        CAPTURE(bits);
        save_flac(path("in.flac"), notes(2), bits);
        shell("upmix render in.flac out.wav" + untouched);
        CHECK(difference_db(load("out.wav").audio, notes(2)) < (bits == 12 ? -40 : -90));
    }
}

TEST_CASE_FIXTURE(Workshop, "an MP3 renders after padding, or from the middle of a frame") {
    save("in.wav", notes(2));
    shell("ffmpeg -i in.wav in.mp3 -write_xing 0 -id3v2_version 0 bare.mp3");
    std::string bytes = read("in.mp3");
    write("padded.mp3", bytes.insert(bytes.find("\xFF\xFB"), 512, '\0'));
    shell("upmix render padded.mp3 out.wav" + untouched);
    CHECK(difference_db(load("out.wav").audio, notes(2)) < -20);

    write("late.mp3", read("bare.mp3").substr(100));
    CHECK(attempt("upmix render late.mp3 out.wav" + untouched).status == 0);
    check_notes(load("out.wav").audio, {0, 1});
}

TEST_CASE_FIXTURE(Workshop, "AIFF and CAF put each channel on the speaker that they name") {
    save("six.wav", notes(6));
    save("seven.wav", notes(7));
    for (const std::string type : {"aiff", "caf"}) {
        CAPTURE(type);
        shell(
            fmt::format("ffmpeg -i seven.wav -af channelmap=channel_layout=7.0 in.{0}\n"
                        "upmix render in.{0} seven-out.wav --layout 7.1\n"
                        "ffmpeg -i six.wav -af channelmap=channel_layout=5.1 in.{0}\n"
                        "upmix render in.{0} out.wav",
                        type));
        check_notes(load("seven-out.wav").audio, {0, 1, 2, no_note, 3, 4, 5, 6});
        check_notes(load("out.wav").audio, {0, 1, 2, 3, 4, 5});

        std::string bytes = read("in." + type);
        const std::size_t tag = type == "caf" ? bytes.find("chan") + 12 : bytes.find("CHAN") + 8;
        write("film-order", bytes.replace(tag, 4, std::string("\0\x7B\0\6", 4)));
        shell("upmix render film-order out.wav");  // L C R Ls Rs LFE
        check_notes(load("out.wav").audio, {0, 2, 1, 5, 3, 4});
    }
}

TEST_CASE_FIXTURE(Workshop, "an unknown order of channels is said") {
    save("in.wav", notes(6));
    shell("ffmpeg -i in.wav -mapping_family 255 in.opus");
    check_warning("upmix render in.opus out.wav", "unknown; took them as FL FR FC LFE RL RR");
    check_notes(load("out.wav").audio, {0, 1, 2, 3, 4, 5});
}

TEST_CASE_FIXTURE(Workshop, "a playlist, or a name that looks like a URL, opens nothing else") {
    save("other.wav", notes(2));
    shell("ffmpeg -i other.wav other.mp3");
    write("list.m3u8", "#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\nother.mp3\n#EXT-X-ENDLIST\n");
    write("list.mp3", "ffconcat version 1.0\nfile other.wav\n");
    check_refusal("upmix render list.m3u8 out.wav", 1, "it is a playlist");
    check_refusal("upmix render list.mp3 out.wav", 1, "it is a playlist");
    check_refusal("upmix render concat:other.mp3 out.wav", 1, "No such file");
    shell("cp other.mp3 file:none.mp3; upmix render file:none.mp3 pipe:1.opus");
    CHECK(read("pipe:1.opus").starts_with("OggS"));
}

TEST_CASE_FIXTURE(Workshop, "WAV and FLAC do not load FFmpeg, and an installed program finds it") {
    save("in.wav", notes(2));
    const auto loads_ffmpeg = [&](const std::string& command) {
        const CommandResult result = attempt("LD_DEBUG=files " + command);
        REQUIRE(result.status == 0);
        return result.err.find("libavcodec") != std::string::npos;
    };
    CHECK(!loads_ffmpeg("upmix render in.wav out.flac"));
    CHECK(!loads_ffmpeg("upmix render out.flac out.wav"));
    CHECK(loads_ffmpeg("upmix render in.wav out.ac3"));

    shell("install -D \"$(command -v upmix)\" root" UPMIX_BINDIR
          "/upmix\n"
          "install -D -t root" UPMIX_MODULE_DIR " " UPMIX_FOLDER "/../media/ffmpeg/*.so");
    CHECK(attempt("LD_DEBUG=files root" UPMIX_BINDIR "/upmix render out.ac3 out.wav")
              .err.find("calling init: " + path("root")) != std::string::npos);
    write("root" UPMIX_MODULE_DIR "/upmix-ffmpeg.so", "broken");
    check_refusal("root" UPMIX_BINDIR "/upmix render out.ac3 new.wav", 1,
                  "out.ac3: it is neither plain WAV nor FLAC, so it needs upmix's FFmpeg module");
}

}  // namespace upmix::test
