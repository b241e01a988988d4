// Films: all is copied, and the upmix is added in sync.

#include <doctest/doctest.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "tests/cli/workshop.hpp"
#include "tests/support/measures.hpp"

namespace upmix::test {
namespace {

const std::string some_video = " -f lavfi -i testsrc=s=64x48:r=25:d=1.2 ";
const std::string with_b_frames = " -c:v mpeg4 -bf 2 ";

class Cinema : public Workshop {
public:
    /// A second of near silence, with a burst in the left channel at 0.7 s.
    Cinema() {
        Signal burst = silence(1);
        std::ranges::copy(sine(1000, 0.05, 0.5F), burst.begin() + 33'600);
        save("burst.wav", {burst, silence(1)});
    }

    /// From the first picture to the burst in the first audio track, as a player would time it.
    [[nodiscard]] double burst_s(const std::string& name) const {
        shell("ffmpeg -copyts -i " + name +
              " -map 0:a:0 -af aresample=first_pts=0:min_comp=0.0001:min_hard_comp=0.002"
              " -c:a pcm_f32le heard.wav");
        const Signal left = load("heard.wav").audio[0];
        const auto onset = std::ranges::find_if(left, [](float one) { return one > 0.15F; });
        return static_cast<double>(onset - left.begin()) / default_rate -
               std::stod(probe(name, "packet=pts_time -select_streams v"));
    }

    [[nodiscard]] std::string packets(const std::string& name, const std::string& maps) const {
        return shell(fmt::format("ffmpeg -copyts -i {} {} -c copy -f framemd5 -", name, maps));
    }
};

}  // namespace

TEST_CASE_FIXTURE(Cinema, "a film keeps all that it has, and gets the upmix as its default track") {
    save("notes.wav", notes(2));
    write("words.srt", "1\n00:00:00,200 --> 00:00:00,900\nHello\n");
    write("meta", ";FFMETADATA1\ntitle=Film\n[CHAPTER]\nTIMEBASE=1/10\nSTART=2\nEND=9\ntitle=One");
    shell("ffmpeg" + some_video +
          "-i notes.wav -i burst.wav -i words.srt -i meta -map 0 -map 1 -map 2 -map 3"
          " -map_metadata 4 -attach meta -metadata:s:t mimetype=text/plain -c:a flac" +
          with_b_frames +
          "-metadata:s:a:0 language=eng -metadata:s:a:1 language=deu -disposition:a:0 0"
          " -disposition:a:1 default in.mkv; upmix render in.mkv out.mkv");
    CHECK(packets("out.mkv", "-map 0:v -map 0:a:1 -map 0:a:2 -map 0:s") ==
          packets("in.mkv", "-map 0:v -map 0:a -map 0:s"));
    const std::string rest = "chapter:format_tags=title:stream_tags=filename -select_streams t";
    CHECK(probe("out.mkv", rest) == probe("in.mkv", rest));
    const std::string audio =
        "stream=codec_name,channels:stream_disposition=default:stream_tags=language"
        " -select_streams a | xargs";
    CHECK(probe("out.mkv", audio) == "flac 6 1 deu flac 2 0 eng flac 2 0 deu\n");

    for (const std::string track : {"1", "ENG"}) {
        shell("upmix render in.mkv out.mkv --codec eac3 --track " + track);
        CHECK(probe("out.mkv", audio).starts_with("eac3 6 1 eng"));
    }
    shell("upmix render in.mkv out.wav --track 1" + untouched);
    check_notes(load("out.wav").audio, {0, 1});
    check_refusal("upmix render in.mkv new.mkv --track 3", 1, "2 (deu, flac, 2 channels)");
    check_refusal("upmix render in.mkv new.mkv --tempo 2", 1, "out of sync");
    check_refusal("cat in.mkv | upmix render - new.mkv", 1, "not from a pipe");
    check_refusal("upmix render in.mkv new.webm", 1, "new.webm: ");

    check_warning("upmix render in.mkv out.mp4", "left out its attachment");
    check_warning("upmix render out.mp4 back.mkv", "converted its subtitle");
    CHECK(shell("ffmpeg -i back.mkv -f srt -").find("Hello") != std::string::npos);
}

TEST_CASE_FIXTURE(Cinema, "the upmix is in sync to a millisecond, in any container and codec") {
    shell("ffmpeg" + some_video + "-i burst.wav" + with_b_frames + "in.mp4" + with_b_frames +
          "-c:a flac in.mkv" + with_b_frames + "-c:a ac3 in.ts; ffmpeg" + some_video +
          "-itsoffset 0.123 -i burst.wav" + with_b_frames + "-c:a libopus late.mkv");
    for (const auto& [in, out] : {std::pair<std::string, std::string>{"in.mp4", "out.mp4"},
                                  {"in.mp4", "out.mkv"},
                                  {"in.mkv", "out.mkv --codec aac"},
                                  {"in.mkv", "out.mkv --codec ac3"},
                                  {"in.mkv", "out.mkv --codec opus"},
                                  {"in.ts", "out.mkv"},
                                  {"late.mkv", "out.mkv --codec eac3"},
                                  {"late.mkv", "out.mp4"}}) {
        const std::string command = fmt::format("upmix render {} {}", in, out);
        CAPTURE(command);
        shell(command);
        CHECK(std::abs(burst_s(out.substr(0, out.find(' '))) - burst_s(in)) < 1e-3);
    }
}

TEST_CASE_FIXTURE(Cinema, "a gap in a film's audio stays a gap") {
    shell("ffmpeg" + some_video + "-i burst.wav -af \"asetpts='PTS+gt(T,0.3)*0.1/TB'\"" +
          with_b_frames + "-c:a pcm_s16le in.mkv; upmix render in.mkv out.mkv");
    CHECK(std::abs(burst_s("out.mkv") - 0.8) < 1e-3);
}

}  // namespace upmix::test
