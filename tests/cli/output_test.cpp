// What `upmix render` writes, and what it leaves alone.

#include <doctest/doctest.h>
#include <fmt/core.h>

#include <csignal>

#include "tests/cli/workshop.hpp"

namespace upmix::test {

TEST_CASE_FIXTURE(Workshop, "FLAC holds the same samples as WAV") {
    save("in.wav", diffuse_noise(0.3, 1), SF_FORMAT_WAV | SF_FORMAT_PCM_16, 44'101);
    shell("upmix render in.wav out.wav; upmix render in.wav out.FLAC");
    const SoundFile flac = load("out.FLAC");
    CHECK(flac.format == (SF_FORMAT_FLAC | SF_FORMAT_PCM_24));
    CHECK(flac.rate == 44'101);
    CHECK(flac.audio == load("out.wav").audio);
}

TEST_CASE_FIXTURE(Workshop, "pipes of known and unknown length go to FFmpeg and SoX") {
    save("in.wav", diffuse_noise(0.3, 1), SF_FORMAT_WAV | SF_FORMAT_PCM_16);
    shell("upmix render in.wav file.wav");
    for (const std::string source :
         {"upmix render in.wav -", "ffmpeg -i in.wav -f wav - | upmix render - -"}) {
        for (const std::string sink : {" | ffmpeg -i - -c:a pcm_s24le out.wav",
                                       " | sox -V1 -t wav - out.wav", " > out.wav"}) {
            CAPTURE(source + sink);
            shell(source + sink);
            CHECK(load("out.wav").audio == load("file.wav").audio);
        }
    }
    shell(
        "upmix render in.wav - | cmp - file.wav; upmix render in.wav /dev/stdout | cmp - file.wav");
}

TEST_CASE_FIXTURE(Workshop, "tags are kept, from every format to both") {
    save("plain.wav", diffuse_noise(0.1, 1));
    shell(
        "for name in in.wav in.flac in.ogg in.opus in.mp3; do outputs+=(-metadata title=Été"
        " -metadata artist='A B' -metadata album=C -metadata track=7 $name); done\n"
        "ffmpeg -i plain.wav \"${outputs[@]}\"");
    for (const std::string in : {"in.wav", "in.flac", "in.ogg", "in.opus", "in.mp3"}) {
        for (const std::string out : {"out.wav", "out.flac"}) {
            CAPTURE(in);
            CAPTURE(out);
            shell(fmt::format("upmix render {} {}", in, out));
            CHECK(probe(out, "format_tags=title,artist,album,track | sort") == "7\nA B\nC\nÉté\n");
        }
    }
}

TEST_CASE_FIXTURE(Workshop, "FLAC to FLAC keeps every tag and the cover, but not ReplayGain") {
    save("plain.wav", diffuse_noise(0.1, 1));
    shell(
        "ffmpeg -f lavfi -i color=s=16x16 -frames:v 1 cover.png\n"
        "ffmpeg -i plain.wav -i cover.png -map 0 -map 1 -c:v copy -disposition:v attached_pic"
        " -metadata Conductor=X -metadata REPLAYGAIN_TRACK_GAIN='-3 dB' in.flac\n"
        "upmix render in.flac out.flac");
    CHECK(probe("out.flac", "format_tags=conductor,replaygain_track_gain") == "X\n");
    CHECK(probe("out.flac", "stream=codec_name") == "flac\npng\n");
}

TEST_CASE_FIXTURE(Workshop, "names may have spaces and accents, and be as long as a name can be") {
    save("déjà vu.wav", diffuse_noise(0.1, 1));
    const std::string longest = std::string(251, 'n') + ".wav";
    shell("upmix render 'déjà vu.wav' 'ça va {}.wav'; upmix render 'déjà vu.wav' " + longest);
    CHECK(load("ça va {}.wav").audio == load(longest).audio);
    CHECK(names().size() == 3);
}

TEST_CASE_FIXTURE(Workshop, "an old file is replaced through a link, and keeps its permissions") {
    save("in.wav", diffuse_noise(0.1, 1));
    write("old.wav", "old");
    shell("chmod 640 old.wav; ln -s old.wav link.wav; upmix render in.wav link.wav");
    CHECK(shell("readlink link.wav; stat -c %a old.wav") == "old.wav\n640\n");
    CHECK(load("old.wav").audio.size() == 6);
}

TEST_CASE_FIXTURE(Workshop, "rendering onto the input is refused, under any name") {
    save("in.wav", diffuse_noise(0.1, 1));
    const std::string before = read("in.wav");
    shell("ln -s in.wav soft.wav; ln in.wav hard.wav");
    for (const std::string files : {"in.wav in.wav", "in.wav ./in.wav", "in.wav soft.wav",
                                    "in.wav hard.wav", "- in.wav < in.wav", "in.wav - >> in.wav"}) {
        check_refusal("upmix render " + files, 1, "it is the input too");
    }
    CHECK(read("in.wav") == before);
}

TEST_CASE_FIXTURE(Workshop, "a full disk leaves no new file and harms no old one") {
    save("in.wav", diffuse_noise(1, 1));
    for (const std::string suffix : {".wav", ".flac"}) {
        write("old" + suffix, "old");
        for (const std::string& name : {"old" + suffix, "new" + suffix}) {
            check_refusal("ulimit -f 100; upmix render in.wav " + name, 1,
                          name + ": File too large");
        }
        CHECK(read("old" + suffix) == "old");
    }
    check_refusal("upmix render in.wav - > /dev/full", 1, "standard output: No space left");
    check_refusal("upmix render in.wav no/out.wav", 1, "no/out.wav: No such file or directory");
    check_refusal("upmix render in.wav .", 1, ".: Is a directory");
}

TEST_CASE_FIXTURE(Workshop, "an interrupt leaves no new file and harms no old one") {
    save("in.wav", diffuse_noise(2, 1));
    write("old.wav", "old");
    shell("mkfifo pipe");
    for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
        for (const std::string name : {"old.wav", "new.wav"}) {
            // Most of what `head` writes has been rendered by the time that it returns.
            check_refusal("env --default-signal upmix render pipe " + name +
                              " & exec 3> pipe; head -c 700000 in.wav >&3\n"
                              "test -e new.wav || kill -" +
                              std::to_string(signal) + " $!; exec 3>&-; wait $!",
                          128 + signal, "");
        }
    }
    CHECK(read("old.wav") == "old");
}

}  // namespace upmix::test
