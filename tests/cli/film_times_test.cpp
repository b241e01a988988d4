// Films whose times are missing, wrong or edited.

#include <doctest/doctest.h>
#include <fmt/format.h>

#include <cmath>

#include "media/bytes.hpp"
#include "tests/cli/cinema.hpp"

namespace upmix::test {
namespace {

/// Moves the time in the header of a program stream's middle packet of `stream` by 2^14 ticks, or
/// 0.18 s.
void mistime_one_packet(std::string& bytes, char stream) {
    const std::string start = std::string("\0\0\1", 3) + stream;
    std::size_t at = bytes.find(start, bytes.size() / 2);
    while ((bytes.at(at + 7) & 0x80) == 0) {
        at = bytes.find(start, at + 1);
    }
    bytes.at(at + 12) ^= static_cast<char>(0x80);
}

struct Stretch {
    double start_s;
    double length_s;
};

/// Replaces each edit list of a pause and one edit, in a file whose times are in milliseconds.
void set_edits(std::string& bytes, const std::vector<Stretch>& stretches) {
    const auto put = [&bytes](std::size_t at, double number) {
        for (std::size_t n = 0; n < 4; ++n) {
            bytes.at(at + n) = static_cast<char>(std::llround(number) >> (24 - 8 * n));
        }
    };
    for (std::size_t at = bytes.rfind("moov");
         (at = bytes.find("elst", at + 1)) != std::string::npos;) {
        REQUIRE(media::big_endian(bytes, at + 8, 4) == 2);
        const auto ticks =
            static_cast<double>(media::big_endian(bytes, bytes.find("mdhd", at) + 16, 4));
        const auto origin = static_cast<double>(media::big_endian(bytes, at + 28, 4));
        put(at + 8, static_cast<double>(stretches.size()));
        if (stretches.size() == 1) {
            put(at - 4, 28);
            bytes.replace(at + 24, 8,
                          std::string("\0\0\0\x0C"
                                      "free",
                                      8));
        }
        for (std::size_t n = 0; n < stretches.size(); ++n) {
            put(at + 12 + 12 * n, 1000 * stretches[n].length_s);
            put(at + 16 + 12 * n, origin + ticks * stretches[n].start_s);
        }
    }
}

}  // namespace

TEST_CASE_FIXTURE(Cinema, "pictures with no times are shown in order, and in sync") {
    for (const auto& [name, codecs] : {
             std::pair<std::string, std::string>{"h264.avi", with_h264 + "-c:a pcm_s16le"},
             {"hevc.avi", with_hevc + "-vtag HEVC -c:a pcm_s16le"},
             {"mpeg4.avi", with_b_frames + "-c:a pcm_s16le"},
             {"h264.vob", with_h264 + "-c:a pcm_dvd"},
             {"mpeg2.vob", " -c:v mpeg2video -bf 2 -c:a pcm_dvd"},
         }) {
        shell(fmt::format("ffmpeg {} -i burst.wav {} {}", some_video, codecs, name));
        for (const std::string out : {"out.mkv", "out.mp4"}) {
            const std::string command = fmt::format("upmix render {} {} --codec alac", name, out);
            CAPTURE(command);
            REQUIRE(attempt(command).status == 0);
            check_pictures(out, name);
            CHECK(std::abs(burst_s(out) - 0.7) < 1.5e-3);
        }
    }
}

TEST_CASE_FIXTURE(Cinema, "two pictures that Xvid packed together get a time each") {
    shell("ffmpeg" + some_video +
          "-i burst.wav -c:v libxvid -bf 2 -c:a pcm_s16le in.avi\n"
          "upmix render in.avi out.mkv");
    const std::vector<double> times = picture_times("out.mkv");
    CHECK(std::to_string(times.size()) + "\n" ==
          probe("in.avi", "stream=nb_read_frames -count_frames -select_streams v"));
    for (std::size_t n = 2; n < times.size(); ++n) {
        CHECK(times[n] - times[n - 1] == doctest::Approx(0.04));
    }
}

TEST_CASE_FIXTURE(Cinema, "one stray time in a program stream moves no sound and no picture") {
    save("noise.wav", diffuse_noise(3, 1));
    shell(
        "ffmpeg -f lavfi -i testsrc2=s=160x96:r=25:d=3 -i noise.wav -c:v mpeg2video -bf 2 -q:v 2"
        " -c:a ac3 -f dvd whole.vob; ffmpeg -drc_scale 0 -i whole.vob -c:a pcm_f32le whole.wav");
    std::string bytes = read("whole.vob");
    mistime_one_packet(bytes, '\xBD');
    mistime_one_packet(bytes, '\xE0');
    write("in.vob", bytes);
    shell("upmix render in.vob out.wav" + untouched + "; upmix render in.vob out.mkv" + untouched);
    CHECK(difference_db(load("out.wav").audio, load("whole.wav").audio) < -100);
    check_pictures("out.mkv", "whole.vob");
    CHECK(shell("ffprobe -v error -of csv=p=0 -select_streams a:1 -show_entries packet=pts out.mkv"
                " | awk -F, '$1 != \"\" { if (n++) print $1 - last; last = $1 }' | sort -u") ==
          "32\n");
}

TEST_CASE_FIXTURE(Cinema,
                  "in a broadcast a hole stays, a stray time goes, and a second clock is refused") {
    constexpr std::size_t ts_packet_bytes = 188;
    shell("ffmpeg -f lavfi -i testsrc=s=64x48:r=25:d=6 -f lavfi -i sine=d=6 -ac 2" + with_h264 +
          "-g 48 -c:a mp2 -b:a 64k whole.ts; cat whole.ts whole.ts > twice.ts");
    const auto steps = [this](const std::string& name) {
        return shell(
            "ffprobe -v quiet -of csv=p=0 -select_streams v -show_entries packet=pts_time " + name +
            " | awk -F, '$1 != \"\" { if (n++) printf \"%.2f \", $1 - last; last = $1 }'");
    };
    for (const std::size_t lost : {20, 50, 80, 110}) {
        CAPTURE(lost);
        write("in.ts", read("whole.ts").erase(200 * ts_packet_bytes, lost * ts_packet_bytes));
        REQUIRE(attempt("upmix render in.ts out.mkv" + untouched).status == 0);
        CHECK(steps("out.mkv") == steps("in.ts"));
    }
    shell(
        "ffmpeg -i whole.ts -c copy -bsf:v 'setts=dts=DTS:pts=PTS+18000*eq(N\\,62)' in.ts\n"
        "upmix render in.ts out.mkv" +
        untouched);
    CHECK(steps("in.ts") != steps("whole.ts"));
    CHECK(steps("out.mkv") == steps("whole.ts"));
    check_refusal("upmix render twice.ts new.mkv", 1, "its clock jumps");
}

TEST_CASE_FIXTURE(Cinema, "a trimmed start stays hidden, or there is a warning") {
    shell("ffmpeg" + some_video + "-i burst.wav" + with_h264 +
          "-c:a alac whole.mp4; ffmpeg -ss 0.32 -i whole.mp4 -c copy in.mp4\n"
          "upmix render in.mp4 out.mp4");
    check_pictures("out.mp4", "in.mp4");
    CHECK(std::abs(burst_s("out.mp4") - 0.38) < 1e-3);

    check_warning("upmix render in.mp4 out.mkv", "the 0.3 s of pictures before its start; .mp4");
    check_pictures("out.mkv", "whole.mp4");
    CHECK(std::abs(burst_s("out.mkv") - 0.7) < 1e-3);
    CHECK(std::abs(burst_s("out.mkv", 1) - 0.7) < 1e-3);
}

TEST_CASE_FIXTURE(Cinema, "MP4 keeps any edit list, and Matroska leaves out what it can") {
    shell("ffmpeg" + some_video + "-i burst.wav" + with_h264 +
          "-c:a aac -output_ts_offset 1 -movie_timescale 1000 late.mp4");
    const auto edited = [&](const std::vector<Stretch>& stretches) {
        std::string bytes = read("late.mp4");
        set_edits(bytes, stretches);
        write("in.mp4", bytes);
        shell("upmix render in.mp4 out.mp4");
        CHECK(picture_times("out.mp4") == picture_times("in.mp4"));
        CHECK(packets("out.mp4", "-map 0:v -map 0:a:1") == packets("in.mp4", "-map 0:v -map 0:a"));
        return std::stod(probe("out.mp4", "format=duration"));
    };
    CHECK(std::abs(edited({{0.2, 0.6}}) - 0.6) < 2e-3);
    CHECK(std::abs(burst_s("out.mp4") - burst_s("in.mp4")) < 1e-3);

    CHECK(std::abs(edited({{0, 0.2}, {0.6, 0.32}}) - 0.52) < 0.022);
    CHECK(picture_times("out.mp4").size() == 13);
    check_warning("upmix render in.mp4 out.mkv", "beside each cut; .mp4 and .mov can");

    CHECK(std::abs(edited({{0, 0.48}}) - 0.48) < 2e-3);
    shell("upmix render in.mp4 out.mkv");
    check_pictures("out.mkv", "in.mp4");
}

}  // namespace upmix::test
