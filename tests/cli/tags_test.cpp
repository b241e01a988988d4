// Tags and covers, from each format to each.

#include <doctest/doctest.h>
#include <fmt/format.h>

#include <algorithm>

#include "tests/cli/workshop.hpp"

namespace upmix::test {
namespace {

/// An ID3v2.4 tag with two artists in one frame.
std::string id3_with_two_artists() {
    using namespace std::string_literals;
    return "ID3\4\0\0\0\0\0\x22"s + "TPE1\0\0\0\x08\0\0\3Ann\0Bob"s + "TIT2\0\0\0\6\0\0\3Été"s;
}

}  // namespace

TEST_CASE_FIXTURE(Workshop, "the common tags are kept, from every format") {
    save("plain.wav", diffuse_noise(0.1, 1));
    const std::string inputs = "in.wav in.flac in.ogg in.opus in.mp3 in.m4a in.aiff in.wv in.mka";
    shell("for name in " + inputs +
          "; do outputs+=(-write_id3v2 1 -metadata title=Été -metadata artist='A B'"
          " -metadata album=C -metadata track=7 -metadata comment=D $name); done\n"
          "ffmpeg -i plain.wav \"${outputs[@]}\"\n"
          "for name in " +
          inputs + "; do upmix render $name $name.wav; upmix render $name $name.flac; done");
    for (const std::string& name : names()) {
        if (std::ranges::count(name, '.') == 2) {
            CAPTURE(name);
            CHECK(probe(name, "format_tags=title,artist,album,track,comment | sort") ==
                  "7\nA B\nC\nD\nÉté\n");
        }
    }
}

TEST_CASE_FIXTURE(Workshop, "every tag and the cover go through each format, but not ReplayGain") {
    save("plain.wav", diffuse_noise(0.1, 1));
    shell(
        "ffmpeg -f lavfi -i color=s=16x16 -frames:v 1 cover.png\n"
        "ffmpeg -i plain.wav -i cover.png -map 0 -map 1 -c:v copy -disposition:v attached_pic"
        " -metadata Conductor=X -metadata Mine=Y -metadata REPLAYGAIN_TRACK_GAIN='-3 dB' in.flac");
    for (const std::string name :
         {"via.flac", "via.wav", "via.m4a", "via.opus", "via.mp3", "via.mka"}) {
        CAPTURE(name);
        shell(fmt::format("upmix render in.flac {0} {1}; upmix render {0} out.flac", name,
                          untouched));
        CHECK(probe("out.flac", "format_tags=conductor,mine,replaygain_track_gain | sort") ==
              "X\nY\n");
        CHECK(read("out.flac").find(read("cover.png")) != std::string::npos);
    }
}

TEST_CASE_FIXTURE(Workshop, "a second artist is kept, from ID3 in WAV and in MP3") {
    save("plain.wav", diffuse_noise(0.1, 1), SF_FORMAT_WAV | SF_FORMAT_PCM_16);
    shell("ffmpeg -i plain.wav -id3v2_version 0 plain.mp3");
    write("in.wav", read("plain.wav") + std::string("id3 \x2C\0\0\0", 8) + id3_with_two_artists());
    write("in.mp3", id3_with_two_artists() + read("plain.mp3"));
    for (const std::string name : {"in.wav", "in.mp3"}) {
        CAPTURE(name);
        shell("upmix render " + name + " out.flac; upmix render out.flac out.wav");
        CHECK(probe("out.flac", "format_tags=artist,title | sort") == "Ann;Bob\nÉté\n");
        CHECK(probe("out.wav", "format_tags=artist") == "Ann; Bob\n");
    }
}

}  // namespace upmix::test
