// Films: all is copied, and the upmix is added in sync.

#include <doctest/doctest.h>
#include <fmt/format.h>

#include <cmath>

#include "tests/cli/cinema.hpp"
#include "tests/support/measures.hpp"

namespace upmix::test {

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

TEST_CASE_FIXTURE(Cinema, "a track that the format cannot hold is kept without loss") {
    save("two.wav", diffuse_noise(1, 1));
    save("six.wav", notes(6));
    struct Case {
        std::string name, options, in_matroska, in_mp4;
    };
    for (const Case& film : {
             Case{"dvd.vob", "two.wav -c:v mpeg2video -c:a pcm_dvd -sample_fmt s16", "pcm_s16le",
                  "alac"},
             {"camera.m2ts", "two.wav -c:v mpeg2video -c:a pcm_bluray -sample_fmt s32", "pcm_s24le",
              "alac"},
             {"disc.m2ts", "six.wav -c:v mpeg2video -c:a pcm_bluray", "flac", "flac"},
             {"old.mov", "two.wav -c:v mpeg4 -c:a adpcm_ima_qt", "pcm_s16le", "alac"},
         }) {
        shell(fmt::format("ffmpeg {} -i {} {}", some_video, film.options, film.name));
        for (const std::string out : {"out.mkv", "out.mp4"}) {
            const std::string command = fmt::format("upmix render {} {}", film.name, out);
            CAPTURE(command);
            check_warning(command, "to " + (out == "out.mkv" ? film.in_matroska : film.in_mp4) +
                                       ", a lossless codec");
            CHECK(samples(out, 1) == samples(film.name, 0));
        }
    }
    shell("ffmpeg" + some_video + "-i two.wav -c:v mpeg4 -c:a wavpack floats.mkv");
    check_refusal("upmix render floats.mkv new.mp4", 1, "(wavpack); .mkv holds the most");
}

TEST_CASE_FIXTURE(Cinema, "in a folder, a film that its own format cannot hold becomes Matroska") {
    write("in/all.m3u", "browser.webm\n");
    shell("ffmpeg" + some_video + "-i burst.wav" + with_h264 +
          "-c:a pcm_s16le -f matroska in/browser.webm -c:v mpeg2video -c:a pcm_dvd in/dvd.vob");
    CHECK(attempt("upmix render in out").out ==
          "2 rendered, 0 skipped as already done, 0 failed\n");
    CHECK(shell("ls out | xargs; cat out/all.m3u") == "all.m3u browser.mkv dvd.mkv\nbrowser.mkv\n");
    CHECK(shell("upmix render in out") == "0 rendered, 2 skipped as already done, 0 failed\n");
}

TEST_CASE_FIXTURE(Cinema, "a broadcast whose AAC is damaged is copied, and stays in sync") {
    shell("ffmpeg" + some_video + "-i burst.wav" + with_b_frames +
          "-c:a aac -pes_payload_size 0 whole.ts");
    std::string bytes = read("whole.ts");
    const std::string adts_header = "\xFF\xF1\x4C\x80";
    write("in.ts", bytes.replace(bytes.find(adts_header, bytes.size() / 3), 4, "junk"));
    for (const std::string out : {"out.mp4", "out.mkv"}) {
        CAPTURE(out);
        check_warning("upmix render in.ts " + out, "it is damaged");
        CHECK(std::abs(burst_s(out) - burst_s("whole.ts")) < 1.5e-3);
    }
}

TEST_CASE_FIXTURE(Cinema, "HEVC in MP4 is tagged as Apple's players need") {
    shell("ffmpeg" + some_video + "-i burst.wav" + with_hevc +
          "-c:a aac in.mkv; ffmpeg -i in.mkv -c copy in.ts -c copy in.mp4");
    for (const std::string files : {"in.mkv out.mp4", "in.ts out.mp4", "in.mp4 out.mov"}) {
        CAPTURE(files);
        shell("upmix render " + files);
        const std::string out = files.substr(files.find(' ') + 1);
        CHECK(probe(out, "stream=codec_tag_string -select_streams v") == "hvc1\n");
        check_pictures(out, "in.mkv");
    }
}

TEST_CASE_FIXTURE(Cinema, "the tracks of an MP4 have titles") {
    shell("ffmpeg" + some_video + "-i burst.wav" + with_b_frames +
          "-c:a aac -metadata:s:a title=Original in.mkv; upmix render in.mkv out.mp4");
    CHECK(probe("out.mp4", "stream_tags=handler_name -select_streams a") ==
          "Upmix (5.1)\nOriginal\n");
    CHECK(read("out.mp4").find("nameUpmix (5.1)") != std::string::npos);
}

TEST_CASE_FIXTURE(Cinema, "a film stays upright, or a warning says in which format it would") {
    shell("ffmpeg" + some_video + "-i burst.wav" + with_b_frames + "in.mp4");
    std::string bytes = read("in.mp4");
    const std::string quarter_turn("\0\0\0\0\0\1\0\0\0\0\0\0\xFF\xFF\0\0\0\0\0\0", 20);
    write("in.mp4", bytes.replace(bytes.find("tkhd") + 44, quarter_turn.size(), quarter_turn));
    const auto rotation = [this](const std::string& name) {
        return probe(name, "stream_side_data=rotation -select_streams v");
    };
    shell("upmix render in.mp4 out.mov");
    CHECK(rotation("out.mov") == "-90\n");

    const bool ffmpeg_can =
        shell("ffmpeg -i in.mp4 -c copy copy.mkv").empty() && !rotation("copy.mkv").empty();
    if (ffmpeg_can) {
        shell("upmix render in.mp4 out.mkv");
        CHECK(rotation("out.mkv") == "-90\n");
    } else {
        check_warning("upmix render in.mp4 out.mkv", ".mp4 and .mov keep the rotation");
    }
}

}  // namespace upmix::test
