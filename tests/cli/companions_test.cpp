// The covers, lyrics, cue sheets and playlists of a folder.

#include <doctest/doctest.h>

#include "tests/cli/workshop.hpp"

namespace upmix::test {
namespace {

class Library : public Workshop {
public:
    Library() {
        save("song.wav", notes(2));
        shell(
            "mkdir -p 'in/Café' in/Lists\n"
            "ffmpeg -i song.wav 'in/Café/a b.mp3' 'in/Café/disc.wv' 'in/Café/été.ogg'");
    }

    void render(const std::string& options = "") const {
        shell("upmix render in out" + untouched + options);
    }
};

}  // namespace

TEST_CASE_FIXTURE(Library, "covers and lyrics are copied, also for a song that gets another name") {
    write("in/Café/Scans/Front.JPG", "a picture");
    write("in/Café/a b.lrc", "[00:01.00]Word\n");
    write("in/Café/rip.log", "of the old files");
    shell("ffmpeg -i song.wav 'in/Café/a b.flac'");
    render();
    CHECK(shell("cd out/Café; find -type f | sort | xargs -d '\\n'") ==
          "./Scans/Front.JPG ./a b.flac ./a b.lrc ./a b.mp3.flac ./a b.mp3.lrc ./disc.flac "
          "./été.flac\n");
    CHECK(read("out/Café/Scans/Front.JPG") == "a picture");
    CHECK(read("out/Café/a b.mp3.lrc") == "[00:01.00]Word\n");

    write("out/Café/a b.lrc", "corrected since");
    render();
    CHECK(read("out/Café/a b.lrc") == "corrected since");
}

TEST_CASE_FIXTURE(Library, "a playlist names the new files, however it named the old") {
    const std::string here = shell("printf %s \"$(pwd -P)\"");
    write("in/Lists/all.m3u",
          "#EXTM3U\r\n#EXTINF:10,a b.mp3\r\n../Café/a b.mp3\r\n"
          "..\\Caf\xE9\\\xE9t\xE9.ogg\r\n../CAFé/DISC.WV\r\n" +
              here + "/in/Café/disc.wv\r\nfile://" + here +
              "/in/Caf%C3%A9/a%20b.mp3\r\nhttp://radio.example/a.mp3\r\nlost.mp3\r\n");
    write("in/Lists/all.pls",
          "[playlist]\nFile1=../Café/disc.wv\nTitle1=disc.wv\nFile2=../../song.wav");
    write("in/all.xspf", "<track><location>Caf%C3%A9/a%20b.mp3</location></track>");
    shell("upmix render in deep/out" + untouched);
    CHECK(read("deep/out/Lists/all.m3u") ==
          "#EXTM3U\r\n#EXTINF:10,a b.mp3\r\n../Café/a b.flac\r\n"
          "..\\Caf\xE9\\\xE9t\xE9.flac\r\n../Café/disc.flac\r\n" +
              here + "/deep/out/Café/disc.flac\r\nfile://" + here +
              "/deep/out/Caf%C3%A9/a%20b.flac\r\nhttp://radio.example/a.mp3\r\nlost.mp3\r\n");
    CHECK(read("deep/out/Lists/all.pls") ==
          "[playlist]\nFile1=../Café/disc.flac\nTitle1=disc.wv\nFile2=../../../song.wav");
    CHECK(read("deep/out/all.xspf") == "<track><location>Caf%C3%A9/a%20b.flac</location></track>");
}

TEST_CASE_FIXTURE(Library, "a cue sheet names the new file, in its own encoding") {
    write("in/Café/disc.cue",
          "REM REPLAYGAIN_ALBUM_GAIN -7 dB\nFILE \"disc.wav\" WAVE\n  TRACK 01 AUDIO\n"
          "FILE \"a b.mp3\" MP3\nFILE \"\xEF\xE5\xF1\xED\xFF.ogg\" WAVE\n");
    shell("echo 'FILE été.ogg WAVE' | iconv -t UTF-16 > in/Café/wide.cue");
    render();
    CHECK(read("out/Café/disc.cue") ==
          "FILE \"disc.flac\" WAVE\n  TRACK 01 AUDIO\n"
          "FILE \"a b.flac\" WAVE\nFILE \"\xEF\xE5\xF1\xED\xFF.flac\" WAVE\n");
    CHECK(shell("iconv -f UTF-16 out/Café/wide.cue") == "FILE \"été.flac\" WAVE\n");
}

TEST_CASE_FIXTURE(Library, "the times in lyrics, cue sheets and playlists follow the tempo") {
    write("in/Café/a b.lrc", "[ar:Band]\n[00:40.25]One <00:41.00>two\n");
    write("in/Café/disc.cue", "    INDEX 01 00:40:50\n");
    write("in/Café/all.m3u8", "#EXTINF:10,Band\n");
    render(" --tempo 0.5");
    CHECK(read("out/Café/a b.lrc") == "[ar:Band]\n[01:20.50]One <01:22.00>two\n");
    CHECK(read("out/Café/disc.cue") == "    INDEX 01 01:21:25\n");
    CHECK(read("out/Café/all.m3u8") == "#EXTINF:20,Band\n");
}

TEST_CASE_FIXTURE(Library, "folders that link to each other are walked once, in their own place") {
    write("in/all.m3u", "Best/disc.wv\n");
    shell("ln -s Café in/Best; ln -s ../Lists in/Café/lists; ln -s ../Café in/Lists/albums");
    render();
    CHECK(shell("find out -type f | sort | xargs -d '\\n'") ==
          "out/Café/a b.flac out/Café/disc.flac out/Café/été.flac out/all.m3u\n");
    CHECK(read("out/all.m3u") == "Café/disc.flac\n");
}

}  // namespace upmix::test
