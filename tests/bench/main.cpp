// The benchmark. `scripts/bench` builds it and both builds of `upmix`, and runs it.

#include <fmt/core.h>

#include <array>
#include <cstdio>
#include <fstream>
#include <stdexcept>

#include "dsp/core/simd.hpp"
#include "tests/bench/measurements.hpp"
#include "tests/cli/sound_file.hpp"
#include "tests/support/scenes.hpp"

namespace upmix::bench {

using namespace test;

namespace {

// A singer and three players in a room.
Audio synthesised_music() {
    constexpr double seconds = 20;
    const Signal voice = talker(seconds, 1);
    const Signal guitar = plucked_notes(seconds, 2);
    Audio music = mixed(panned(voice, 0), panned(guitar, 8));
    music = mixed(music, backing(seconds, 3));
    return mixed(music, reverb_of(mixed(voice, guitar), 4), 0.4F);
}

// One after another, as stereo at 48 kHz.
Audio music_from(std::span<const std::string> paths) {
    constexpr double most_seconds = 120;
    Audio music(2);
    for (const std::string& path : paths) {
        const ScratchFolder folder;
        folder.write("name", path);
        run_checked(
            folder,
            fmt::format(
                "ffmpeg -v error -i \"$(cat name)\" -t {} -ac 2 -ar {} -c:a pcm_f32le in.wav",
                most_seconds / static_cast<double>(paths.size()), default_rate));
        const Audio audio = load_sound(folder.path("in.wav")).audio;
        if (audio.front().empty()) {
            throw std::runtime_error(path + ": it holds no audio");
        }
        for (std::size_t channel = 0; channel < music.size(); ++channel) {
            music[channel].insert(music[channel].end(), audio[channel].begin(),
                                  audio[channel].end());
        }
    }
    return music;
}

void show(const Table& table) {
    fmt::print("\n{}", as_markdown(table));
    std::fflush(stdout);
}

void plot(const Table& table, const std::string& path) {
    if (!(std::ofstream(path) << as_svg(table) << std::flush)) {
        throw std::runtime_error(path + ": cannot write it");
    }
}

void run(const std::string& plot_folder, const Programs& programs,
         std::span<const std::string> files) {
    const Audio music = files.empty() ? synthesised_music() : music_from(files);
    fmt::print("Vector kernels: {}\n", name(best_simd()));

    const std::array contenders{
        upmix_contender("upmix", programs.kissfft),
        upmix_contender("upmix, latency=high", programs.kissfft, "--set latency=high"),
        ffmpeg_contender("FFmpeg"),
        ffmpeg_contender("FFmpeg, win_size=1024", "win_size=1024"),
        ffmpeg_contender("FFmpeg, narrow",
                         "overlap=0.875:flx=4:frx=4:fcx=4:fly=2:fry=2:blx=2:brx=2:bly=2:bry=2"),
    };
    const Quality quality = measure_quality(contenders, music);
    show(quality.separation);
    show(quality.side_effects);
    plot(quality.separation, plot_folder + "/separation.svg");

    const Table speed = measure_speed(programs, music);
    show(speed);
    show(times_as_fast(speed));
    plot(speed, plot_folder + "/speed.svg");

    show(measure_callbacks(music));
    show(measure_memory(programs, music));
}

}  // namespace
}  // namespace upmix::bench

int main(int argc, char** argv) try {
    const std::vector<std::string> arguments(argv + 1, argv + argc);
    if (arguments.size() < 3) {
        std::fputs(
            "usage, with absolute paths: bench PLOT_FOLDER UPMIX_ON_KISSFFT UPMIX_ON_FFTW "
            "[FILE]...\n",
            stderr);
        return 2;
    }
    upmix::bench::run(arguments[0], {arguments[1], arguments[2]}, std::span(arguments).subspan(3));
    return 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "bench: %s\n", error.what());
    return 1;
}
