// `upmix render` on a folder.

#include <doctest/doctest.h>

#include "tests/cli/workshop.hpp"

namespace upmix::test {

TEST_CASE_FIXTURE(Workshop, "a tree is rendered past bad files, and not a second time") {
    save("in.wav", diffuse_noise(0.2, 1), SF_FORMAT_WAV | SF_FORMAT_PCM_16);
    write("in/a/bad.flac", "no audio");
    write("in/a/._one.flac", "bookkeeping");
    write("in/a/cover.jpg", "a picture");
    shell(
        "mkdir in/b; cp in.wav in/b/three.wav; ln -s .. in/b/loop\n"
        "ffmpeg -i in.wav in/a/one.flac in/a/one.mp3 in/b/two.m4a");
    CommandResult result = attempt("upmix render in/ out/ --jobs 3");
    CHECK(result.status == 1);
    CHECK(result.err.starts_with("upmix: in/a/bad.flac: cannot read it as audio"));
    CHECK(result.out == "4 rendered, 0 skipped as already done, 1 failed\n");
    CHECK(shell("find out -type f | sort | xargs") ==
          "out/a/cover.jpg out/a/one.flac out/a/one.mp3.flac out/b/three.wav out/b/two.flac\n");
    shell("upmix render in/b/two.m4a alone.flac; cmp alone.flac out/b/two.flac");

    CHECK(shell("rm in/a/bad.flac out/b/two.flac; touch -d 2001-01-01 out/b/three.wav\n"
                "upmix render in out") == "2 rendered, 2 skipped as already done, 0 failed\n");
    CHECK(shell("upmix render in/b opus --codec opus > /dev/null; ls opus | xargs") ==
          "loop three.opus two.opus\n");
}

TEST_CASE_FIXTURE(Workshop, "a tree is never rendered onto itself") {
    shell("mkdir -p top/in/in empty");
    save("top/in/a.wav", diffuse_noise(0.1, 1));
    save("top/in/in/a.wav", diffuse_noise(0.1, 2));
    const std::string before = read("top/in/a.wav");
    check_refusal("upmix render top/in top/in/.", 1, "it is the input too");
    check_refusal("upmix render top/in top", 1, "would replace the input top/in/a.wav");
    check_refusal("upmix render empty out", 1, "no audio file or film");
    CHECK(read("top/in/a.wav") == before);
    CHECK(shell("upmix render top/in top/in/out > /dev/null; upmix render top/in top/in/out") ==
          "0 rendered, 2 skipped as already done, 0 failed\n");
}

TEST_CASE_FIXTURE(Workshop, "a tree has one progress bar") {
    shell("mkdir in");
    save("in/a.wav", diffuse_noise(0.1, 1));
    save("in/b.wav", diffuse_noise(0.1, 2));
    const std::string screen = shell("script -qec 'upmix render in out' /dev/null");
    CHECK(screen.find("%  0 / 2 files") != std::string::npos);
    CHECK(screen.ends_with("\r\033[K2 rendered, 0 skipped as already done, 0 failed\r\n"));
}

}  // namespace upmix::test
