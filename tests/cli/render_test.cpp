// What `upmix render` makes of its options.

#include <doctest/doctest.h>
#include <fmt/format.h>

#include "tests/cli/workshop.hpp"
#include "tests/support/measures.hpp"
#include "tests/support/render.hpp"

namespace upmix::test {

TEST_CASE_FIXTURE(Workshop,
                  "a render is the upmixer's output, aligned with the input and as long") {
    const Audio input = mixed(diffuse_noise(0.4, 1), panned(pink_noise(0.4, 2), 3));
    save("in.wav", input);
    Parameters parameters;
    shell("upmix render in.wav out.wav");
    CHECK(load("out.wav").audio == render(input, parameters));

    parameters.latency = Latency::high;  // longer than a block at this rate
    save("in.wav", input, float_wav, 96'000);
    shell("upmix render --set latency=high in.wav out.wav");
    CHECK(load("out.wav").audio == render(input, parameters, format_of("2.0", "5.1", 96'000)));
    CHECK(load("out.wav").rate == 96'000);
}

TEST_CASE_FIXTURE(Workshop, "settings come from the preset, then the file, then the command line") {
    const Audio input = diffuse_noise(0.2, 1);
    save("in.wav", input);
    write(".config/upmixd/upmixd.conf", "output.gain_db = -20;");
    write(".config/upmixd/presets/quiet.conf", "output.gain_db = -3;");
    write("mine.conf", "output = { gain_db = -6; };");
    const auto gain_db = [&](const std::string& options) {
        shell("upmix render in.wav out.wav " + options);
        return ratio_db(energy(load("out.wav").audio), energy(render(input)));
    };
    CHECK(gain_db("") == doctest::Approx(0));
    CHECK(gain_db("--preset quiet") == doctest::Approx(-3));
    CHECK(gain_db("--preset quiet --config mine.conf") == doctest::Approx(-6));
    CHECK(gain_db("--set output.gain_db=-9 --config mine.conf") == doctest::Approx(-9));
}

TEST_CASE_FIXTURE(Workshop, "each layout is written with its channel mask, in WAV and in FLAC") {
    save("in.wav", diffuse_noise(0.1, 1));
    for (const auto& [layout, mask] : {std::pair<std::string, std::string>{"1.0", "mono"},
                                       {"2.1", "2.1"},
                                       {"4.0", "quad"},
                                       {"auto", "5.1"},
                                       {"5.1(side)", "5.1(side)"},
                                       {"7.1", "7.1"},
                                       {"headphones", "stereo"}}) {
        for (const std::string name : {"out.wav", "out.flac"}) {
            shell(fmt::format("upmix render in.wav {} --layout '{}'", name, layout));
            CHECK(probe(name, "stream=channel_layout") == mask + '\n');
            CHECK(energy(load(name).audio) > 1);
        }
    }
}

TEST_CASE_FIXTURE(Workshop, "tempo and pitch change the length and the note") {
    save("in.wav", panned(sine(400, 0.5), 0));
    shell("upmix render in.wav out.wav --tempo 0.8 --pitch -12");
    const SoundFile out = load("out.wav");
    CHECK(out.frames() == 30'000);
    const Signal centre = excerpt(out.audio[index(Speaker::centre)], 0.2, 0.4);
    CHECK(peak_correlation(centre, sine(200, 0.2), 0) > 0.99);
}

TEST_CASE_FIXTURE(Workshop, "wrong usage exits with 2 and says what is allowed") {
    save("in.wav", diffuse_noise(0.1, 1));
    const std::string command = "upmix render in.wav out.wav ";
    check_refusal("upmix", 2, "render");
    check_refusal("upmix rendre", 2, "rendre");
    check_refusal("upmix render in.wav", 2, "OUT");
    check_refusal(command + "--set centre.gian_db=1", 2, "centre.gain_db");
    check_refusal(command + "--set centre.gain_db=13", 2, "-60 to 12");
    check_refusal(command + "--layout 8.1", 2, "5.1(side)");
    check_refusal(command + "--preset flim", 2, "film");
    check_refusal(command + "--tempo 5", 2, "--tempo is 5; it must be from 0.25 to 4");
    check_refusal(command + "--tempo nan", 2, "--tempo");
    check_refusal(command + "--pitch -25", 2, "--pitch is -25; it must be from -24 to 24");
    check_refusal("upmix render in.wav out.AVI", 2, "out.AVI: the output must be .wav, .flac,");
    check_refusal("upmix render in.wav out.mp3", 2, "mp3 cannot hold the layout 5.1");
    check_refusal("upmix render in.wav out.flac --layout 7.1.4", 2, "at most 8 channels");
    check_refusal(command + "--codec aac", 2, ".wav is written with the codec pcm, not aac");
    check_refusal(command + "--codec opsu", 2, "did you mean \"opus\"");
    check_refusal(command + "--jobs 0", 2, "--jobs is 0; it must be from 1 to 256");
    CHECK(shell("upmix --version") == "upmix " UPMIX_VERSION "\n");
}

TEST_CASE_FIXTURE(Workshop, "a config or HRTF file that is missing or broken fails the render") {
    save("in.wav", diffuse_noise(0.1, 1));
    write("bad.conf", "\ncentre.gain_db = 99;");
    const std::string command = "upmix render in.wav out.wav ";
    check_refusal(command + "--config bad.conf", 1, "bad.conf:2:");
    check_refusal(command + "--config none.conf", 1, "none.conf");
    check_refusal(command + "--layout headphones --set headphones.file=$PWD/none.sofa", 1,
                  "none.sofa");
}

TEST_CASE_FIXTURE(Workshop, "names and arguments are shown as text") {
    save("in.wav", diffuse_noise(0.1, 1));
    write("\x1b[2J.wav", read("in.wav").substr(0, 1000));
    for (const std::string arguments :
         {"render $'\\e[2J.wav' out.wav", "render $'\\e[2J' out.wav", "$'\\e[2J'",
          "render in.wav $'\\e[2J/out.wav'", "render in.wav out.wav --config $'\\e[2J'",
          "render in.wav out.wav --track $'\\e[2J'", "render . .out"}) {
        const CommandResult result = attempt("upmix " + arguments);
        CAPTURE(result.err);
        CHECK(result.err.find("\\x1b[2J") != std::string::npos);
        CHECK(result.err.find('\x1b') == std::string::npos);
    }
}

TEST_CASE_FIXTURE(Workshop, "a terminal shows a progress bar, and gets no audio") {
    save("in.wav", diffuse_noise(1, 1));
    const std::string screen = shell("script -qec 'upmix render in.wav out.wav' /dev/null");
    CHECK(screen.find("--]") != std::string::npos);
    CHECK(screen.find("%  0:00 / 0:01") != std::string::npos);
    CHECK(screen.ends_with("\r\033[K"));
    check_refusal("script -qec 'upmix render in.wav -' /dev/null >&2", 1, "it is a terminal");
}

}  // namespace upmix::test
