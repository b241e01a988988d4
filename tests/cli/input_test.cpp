// What `upmix render` reads.

#include <doctest/doctest.h>
#include <fmt/format.h>

#include <bit>
#include <cmath>

#include "tests/cli/workshop.hpp"
#include "tests/support/measures.hpp"
#include "tests/support/render.hpp"

namespace upmix::test {

TEST_CASE_FIXTURE(Workshop, "floats in give floats out, and anything else 24 bits") {
    for (const int format : {SF_FORMAT_WAV | SF_FORMAT_PCM_U8, SF_FORMAT_WAV | SF_FORMAT_PCM_16,
                             SF_FORMAT_WAVEX | SF_FORMAT_PCM_24, SF_FORMAT_WAV | SF_FORMAT_PCM_32,
                             float_wav, float_wav | SF_ENDIAN_BIG, SF_FORMAT_WAV | SF_FORMAT_DOUBLE,
                             SF_FORMAT_WAV | SF_FORMAT_ULAW, SF_FORMAT_WAV | SF_FORMAT_ALAW,
                             SF_FORMAT_W64 | SF_FORMAT_PCM_16, SF_FORMAT_RF64 | SF_FORMAT_PCM_24,
                             SF_FORMAT_AIFF | SF_FORMAT_PCM_16, SF_FORMAT_FLAC | SF_FORMAT_PCM_24,
                             SF_FORMAT_OGG | SF_FORMAT_VORBIS, SF_FORMAT_OGG | SF_FORMAT_OPUS,
                             SF_FORMAT_MPEG | SF_FORMAT_MPEG_LAYER_III}) {
        CAPTURE(format);
        save("in", notes(2), format);
        shell("upmix render in out.wav" + untouched);
        const SoundFile in = load("in");
        const SoundFile out = load("out.wav");
        const bool floats = in.encoding() == SF_FORMAT_FLOAT || in.encoding() == SF_FORMAT_DOUBLE;
        CHECK(out.encoding() == (floats ? SF_FORMAT_FLOAT : SF_FORMAT_PCM_24));
        // Two decoders of a lossy format need not agree to the last bit.
        const bool lossy = in.container() == SF_FORMAT_OGG || in.container() == SF_FORMAT_MPEG;
        CHECK(difference_db(out.audio, in.audio) < (lossy ? -60 : -110));
    }
}

TEST_CASE_FIXTURE(Workshop, "mono goes to the centre") {
    save("in.wav", notes(1));
    shell("upmix render in.wav out.wav");
    CHECK(error_db(load("out.wav").audio[index(Speaker::centre)], notes(1)[0]) < -60);
}

TEST_CASE_FIXTURE(Workshop, "real surround keeps its channels, in any format's order") {
    save("in.wav", notes(6));
    for (const std::string name : {"masked.wav", "in.flac", "in.ogg", "in.opus"}) {
        CAPTURE(name);
        shell(
            fmt::format("ffmpeg -i in.wav -af channelmap=channel_layout=5.1 {0};"
                        "upmix render {0} out.wav",
                        name));
        const Audio out = load("out.wav").audio;
        for (std::size_t channel = 0; channel < out.size(); ++channel) {
            CHECK(correlation(excerpt(out[channel], 0, 0.25), excerpt(notes(6)[channel], 0, 0.25)) >
                  0.9);
        }
    }
    shell("upmix render in.wav out.wav");  // it has no mask
    CHECK(difference_db(load("out.wav").audio, notes(6)) < -80);
}

TEST_CASE_FIXTURE(Workshop, "the channel mask tells 3.1 from quad") {
    save("plain.wav", notes(4));
    for (const std::string name : {"in.wav", "in.flac"}) {
        CAPTURE(name);
        shell(
            fmt::format("ffmpeg -v fatal -i plain.wav -af channelmap=channel_layout=3.1 {0};"
                        "upmix render --layout 3.1 {0} out.wav",
                        name));
        CHECK(difference_db(load("out.wav").audio, notes(4)) < -60);
    }
    shell("ffmpeg -i plain.wav -af channelmap=channel_layout=3.1 -c:a pcm_s16le odd.wav");
    write("odd.wav", read("odd.wav").replace(40, 1, "\x03"));  // the mask
    check_refusal("upmix render odd.wav out.wav", 1, "odd.wav: its channel mask gives channel 3");
}

TEST_CASE_FIXTURE(Workshop, "a rear centre plays from the rear, whatever else the file has") {
    for (const auto& [mask, rear_centre] : {std::pair<std::uint32_t, std::size_t>{0x103, 2},
                                            {0x107, 3},
                                            {0x10F, 4},
                                            {0x707, 3},
                                            {0x137, 5},
                                            {0x737, 5},
                                            {0x570F, 4}}) {
        Audio audio(std::popcount(mask), silence(0.3));
        audio[rear_centre] = sine(300, 0.3, 0.1414F);
        save("plain.wav", audio);
        const std::string script = fmt::format(
            "ffmpeg -i plain.wav -af channelmap=channel_layout={:#x} in.wav\n"
            "upmix render in.wav out.wav --layout 7.1",
            mask);
        CAPTURE(script);
        shell(script);
        check_notes(load("out.wav").audio,
                    {no_note, no_note, no_note, no_note, 0, 0, no_note, no_note});
    }
}

TEST_CASE_FIXTURE(Workshop, "a top channel folds down on its side, and is louder in that ear") {
    Audio audio(12, silence(0.3));
    audio[8] = diffuse_noise(0.3, 1)[0];  // top front left
    save("plain.wav", audio);
    shell(
        "ffmpeg -i plain.wav -af channelmap=channel_layout=0x2D63F in.wav\n"
        "upmix render in.wav folded.wav; upmix render in.wav ears.wav --layout headphones");
    const Audio folded = load("folded.wav").audio;
    CHECK(std::abs(ratio_db(energy(folded), energy(audio))) < 3.5);
    CHECK(energy(folded[0]) + energy(folded[4]) > 0.99 * energy(folded));
    const Audio ears = load("ears.wav").audio;
    CHECK(ratio_db(energy(ears[0]), energy(ears[1])) > 3);
}

TEST_CASE_FIXTURE(Workshop, "files of no frames, one frame and a few render whole") {
    for (const std::size_t frames : {0, 1, 5}) {
        save("in.wav", Audio(2, Signal(frames, 0.25F)), SF_FORMAT_WAV | SF_FORMAT_PCM_16);
        shell(
            "upmix render in.wav out.wav; upmix render in.wav out.flac;"
            "upmix render in.wav slow.wav --tempo 0.5 --pitch 3;"
            "upmix render in.wav odd.wav --layout 1.0");
        CHECK(load("out.wav").frames() == frames);
        CHECK(load("out.flac").frames() == frames);
        CHECK(load("slow.wav").frames() == 2 * frames);
        CHECK(load("odd.wav").frames() == frames);
        CHECK(read("odd.wav").size() % 2 == 0);
    }
}

TEST_CASE_FIXTURE(Workshop, "an MP3 of variable bit rate that states no length renders whole") {
    Signal loud_then_silent = white_noise(0.3, 1);
    loud_then_silent.resize(frames_in(1.5));
    save("in.wav", panned(loud_then_silent, 0));
    shell(
        "ffmpeg -i in.wav -q:a 2 -write_xing 0 in.mp3; upmix render in.mp3 out.wav;"
        "cat in.mp3 | upmix render - piped.wav");
    CHECK(load("out.wav").frames() >= loud_then_silent.size());
    CHECK(load("piped.wav").audio == load("out.wav").audio);
}

TEST_CASE_FIXTURE(Workshop, "a rate under 8 kHz renders whole, at its own rate") {
    const Signal note = sine(200, 1, 0.1F, 1234);
    save("in.wav", panned(note, 0), float_wav, 1234);
    shell("upmix render in.wav out.wav");
    const SoundFile out = load("out.wav");
    CHECK(out.rate == 1234);
    REQUIRE(out.frames() == note.size());
    CHECK(error_db(out.audio[index(Speaker::centre)], note) < -20);
}

TEST_CASE_FIXTURE(Workshop, "what cannot be rendered is refused with its name and the cause") {
    save("slow.wav", notes(2), float_wav, 999);
    save("fast.wav", notes(2), float_wav, 192'001);
    save("many.wav", notes(14));
    write("empty.wav", "");
    write("words.wav", "These are not the samples that you are looking for.");
    write("stub.wav", read("slow.wav").substr(0, 20));
    for (const auto& [name, cause] : {
             std::pair<std::string, std::string>{"slow.wav", "its sample rate is 999 Hz"},
             {"fast.wav", "its sample rate is 192001 Hz; it must be from 1000 to 192000 Hz"},
             {"many.wav", "it has 14 channels and names no speakers"},
             {"empty.wav", "it is empty"},
             {"words.wav", "cannot read it as audio"},
             {"stub.wav", "cannot read it as audio"},
             {"none.wav", "No such file"},
             {".", "it is a folder"},
         }) {
        check_refusal("upmix render " + name + " out.wav", 1, fmt::format("{}: {}", name, cause));
    }
    check_refusal("true | upmix render - out.wav", 1, "standard input: cannot read it");
}

TEST_CASE_FIXTURE(Workshop, "pipes of unknown length come from FFmpeg and SoX") {
    save("in.wav", diffuse_noise(0.5, 1), SF_FORMAT_WAV | SF_FORMAT_PCM_16);
    shell("upmix render in.wav file.wav");
    for (const std::string source : {
             "cat in.wav",
             "ffmpeg -i in.wav -f wav -",
             "ffmpeg -i in.wav -c:a pcm_s24le -f wav -",
             "ffmpeg -i in.wav -c:a pcm_s24le -rf64 always -f wav -",
             "ffmpeg -i in.wav -c:a pcm_s24le -rf64 always rf64.wav; cat rf64.wav",
             "ffmpeg -i in.wav -f flac -",
             "sox in.wav -t s16 - | sox -V1 -t s16 -r 48000 -c 2 - -t wav -",
             "sox in.wav -t s16 - | sox -V1 -t s16 -r 48000 -c 2 - -b 24 -t wav -",
         }) {
        CAPTURE(source);
        shell(source + " | upmix render - piped.wav");
        CHECK(load("piped.wav").audio == load("file.wav").audio);
    }
    shell("ffmpeg -i in.wav -f wav - | cat > saved.wav; upmix render saved.wav piped.wav");
    CHECK(load("piped.wav").audio == load("file.wav").audio);
}

}  // namespace upmix::test
