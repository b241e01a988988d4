// What `upmix render` writes, and what it leaves alone.

#include <doctest/doctest.h>
#include <fmt/format.h>

#include <bit>
#include <csignal>

#include "media/bytes.hpp"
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

TEST_CASE_FIXTURE(Workshop, "each format is the name's own, with each channel on its speaker") {
    save("in.wav", notes(6), float_wav);
    for (const auto& [name, written] : {
             std::pair<std::string, std::string>{"out.opus", "opus\n5.1\nogg\n"},
             {"out.ogg", "vorbis\n5.1\nogg\n"},
             {"out.m4a", "aac\n5.1\nmov"},
             {"out.mp4", "aac\n5.1\nmov"},
             {"out.ac3", "ac3\n5.1(side)\nac3\n"},
             {"out.eac3", "eac3\n5.1(side)\neac3\n"},
             {"out.wv", "wavpack\n5.1\nwv\n"},
             {"out.mkv", "flac\n5.1\nmatroska"},
             {"out.webm", "opus\n5.1\nmatroska"},
         }) {
        const auto script = fmt::format("upmix render in.wav {0}; ffmpeg -i {0} back.wav", name);
        CAPTURE(script);
        shell(script);
        CHECK(probe(name, "stream=codec_name,channel_layout:format=format_name")
                  .starts_with(written));
        check_notes(load("back.wav").audio, {0, 1, 2, 3, 4, 5});
    }
}

TEST_CASE_FIXTURE(Workshop, "a codec gets a layout and a rate that it has") {
    save("in.wav", notes(6, 44'100), float_wav, 44'100);
    shell("upmix render in.wav out.opus --layout 4.1; ffmpeg -i out.opus back.wav");
    const SoundFile back = load("back.wav");
    CHECK(back.frames() == notes(1)[0].size());
    check_notes(back.audio, {0, 1, no_note, 3, 4, 5});
}

TEST_CASE_FIXTURE(Workshop, "AC-3 and E-AC-3 take every layout up to 5.1") {
    save("in.wav", notes(6), float_wav);
    for (const std::string name : {"out.ac3", "out.eac3"}) {
        for (const auto& [layout, written] : {std::pair<std::string, std::string>{"1.0", "mono"},
                                              {"2.1", "2.1"},
                                              {"3.0", "3.0"},
                                              {"3.1", "3.1"},
                                              {"4.0", "quad(side)"},
                                              {"5.0", "5.0(side)"},
                                              {"4.1", "5.1(side)"}}) {
            const auto script = fmt::format("upmix render in.wav {} --layout {}", name, layout);
            CAPTURE(script);
            shell(script);
            CHECK(probe(name, "stream=channel_layout") == written + '\n');
        }
        shell("ffmpeg -i " + name + " back.wav");
        check_notes(load("back.wav").audio, {0, 1, no_note, 3, 4, 5});
    }
}

TEST_CASE_FIXTURE(Workshop, "layouts with heights are written with their masks, and read back") {
    for (const auto& [layout, mask] : {std::pair<std::string, std::uint32_t>{"6.1", 0x70F},
                                       {"5.1.2", 0x503F},
                                       {"5.1.4", 0x2D03F},
                                       {"7.1.2", 0x563F},
                                       {"7.1.4", 0x2D63F}}) {
        const Audio in = notes(std::popcount(mask));
        save("plain.wav", in);
        shell(fmt::format(
            "ffmpeg -i plain.wav -af channelmap=channel_layout={:#x} -c:a pcm_f32le in.wav", mask));
        for (const std::string name : {"out.mka", "out.wv", in.size() <= 8 ? "out.flac" : "out"}) {
            const std::string script = fmt::format(
                "upmix render in.wav {0} --layout {1}; upmix render {0} out.wav --layout {1}", name,
                layout);
            CAPTURE(script);
            shell(script);
            CHECK(probe(name, "stream=channel_layout") == probe("in.wav", "stream=channel_layout"));
            CHECK(difference_db(load("out.wav").audio, in) < -80);
        }
        const std::string bytes = read("out.wav");
        CHECK(media::little_endian(bytes, bytes.find("fmt ") + 28, 4) == mask);
    }
}

TEST_CASE_FIXTURE(Workshop, "a lossy codec takes 6.1 if it can, and refuses heights") {
    save("in.wav", notes(7));
    for (const std::string name : {"out.opus", "out.ogg"}) {
        CAPTURE(name);
        shell(fmt::format("upmix render in.wav {0} --layout 6.1; ffmpeg -i {0} back.wav", name));
        CHECK(probe(name, "stream=channel_layout") == "6.1\n");
        check_notes(load("back.wav").audio, {0, 1, 2, 3, 4, 5, 6});
    }
    check_refusal("upmix render in.wav new.ac3 --layout 6.1", 2, "cannot hold the layout 6.1");
    for (const std::string name : {"new.opus", "new.m4a", "new.eac3", "new.webm"}) {
        check_refusal("upmix render in.wav " + name + " --layout 5.1.2", 2, "and no heights");
    }
}

TEST_CASE_FIXTURE(Workshop, "7.1 and 6.1 in AAC are 7.1 to a strict decoder, or are refused") {
    const auto strictly = [this](const std::string& name) {
        CHECK(probe(name, "stream=channel_layout -strict 1") == "7.1\n");
        shell("ffmpeg -strict 1 -i " + name + " back.wav");
        return load("back.wav").audio;
    };
    save("eight.wav", notes(8));
    for (const std::string name : {"out.m4a", "out.mov", "out.mka"}) {
        CAPTURE(name);
        shell("upmix render eight.wav --layout 7.1 --codec aac " + name);
        check_notes(strictly(name), {0, 1, 2, 3, 4, 5, 6, 7});
    }
    Audio seven = notes(7);
    seven[4] = sine(740, 0.3, 0.1414F);  // the rear centre, which two speakers share
    save("seven.wav", seven);
    shell("upmix render seven.wav out.m4a --layout 6.1");
    check_notes(strictly("out.m4a"), {0, 1, 2, 3, 4, 4, 5, 6});
    for (const std::string layout : {"6.1", "7.1"}) {
        check_refusal("upmix render eight.wav new.aac --layout " + layout, 2, ".m4a holds them");
    }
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

TEST_CASE_FIXTURE(Workshop, "rendering onto a file that the settings come from is refused") {
    save("in.wav", diffuse_noise(0.1, 1));
    save("room.wav", {white_noise(0.01, 1)});
    save("head.wav", Audio(14, white_noise(0.01, 2)));
    write("eq.txt", "Convolution: room.wav\n");
    write("my.conf", "output.eq = \"eq.txt\";\npreset = \"mine\";\n");
    write("presets/mine.conf", "centre.gain_db = 1;\n");
    shell("ln -s room.wav link.wav");
    const std::string sums = "cat room.wav head.wav eq.txt my.conf presets/* | md5sum";
    const std::string before = shell(sums);
    for (const auto& [output, role] : {
             std::pair<std::string, std::string>{"my.conf", "the config file"},
             {"presets/mine.conf", "the preset"},
             {"eq.txt", "an equaliser's file"},
             {"link.wav", "an equaliser's file"},
             {"- >> room.wav", "an equaliser's file"},
             {"head.wav --layout headphones --set headphones.file=head.wav", "the head"},
         }) {
        check_refusal("upmix render --config my.conf in.wav " + output, 1,
                      fmt::format("it is {} too", role));
    }
    CHECK(shell(sums) == before);
}

TEST_CASE_FIXTURE(Workshop, "a full disk leaves no new file and harms no old one") {
    save("in.wav", diffuse_noise(1, 1));
    for (const std::string suffix : {".wav", ".flac", ".mkv"}) {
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
