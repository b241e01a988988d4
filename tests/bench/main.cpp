// The benchmark. `scripts/bench` builds it and the programs, and runs it.

#include <fmt/format.h>

#include <array>
#include <cstdio>
#include <fstream>
#include <functional>
#include <span>
#include <stdexcept>

#include "dsp/core/simd.hpp"
#include "tests/bench/measurements.hpp"
#include "tests/cli/sound_file.hpp"

namespace upmix::bench {

using namespace test;

namespace {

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

void compare_upmixes(const std::string& plot_folder, const Programs& programs,
                     const Recordings& recordings, const Audio& music) {
    const std::array contenders{
        upmix_contender("upmix", programs.upmix),
        upmix_contender("upmix, latency=high", programs.upmix, "--set latency=high"),
        ffmpeg_contender("FFmpeg"),
        ffmpeg_contender("FFmpeg, win_size=1024", "win_size=1024"),
        ffmpeg_contender("FFmpeg, narrow",
                         "overlap=0.875:flx=4:frx=4:fcx=4:fly=2:fry=2:blx=2:brx=2:bly=2:bry=2"),
    };
    Table programme{"Real recordings, in dB: more is better", {}};
    Table balance{"Share of the music's power, in dB", {}};
    Table separation{"Placed sources, in dB: more is better", {}};
    Table side_effects{"Side effects: less is better", {}, 2};
    for (const Contender& contender : contenders) {
        const AlignedContender aligned(contender);
        const Process process = std::cref(aligned);
        programme.add_column(contender.name, programme_figures(process, recordings));
        balance.add_column(contender.name, balance_figures(process, recordings));
        separation.add_column(contender.name, separation_figures(process));
        side_effects.add_column(contender.name, side_effect_figures(process, music));
    }
    for (const Table* table : {&programme, &balance, &separation, &side_effects}) {
        show(*table);
    }
    plot(programme, plot_folder + "/separation.svg");
}

Table compare_voice_presets(const Programs& programs, const Recordings& recordings) {
    Table table{"Voice presets in stereo, in dB: more is better", {}};
    const auto add = [&](const std::string& name, const Contender& lift, const Contender& remove) {
        const AlignedContender lifter(lift);
        const AlignedContender remover(remove);
        table.add_column(name, voice_figures(std::cref(lifter), std::cref(remover), recordings));
    };
    const auto preset = [&](const std::string& name) {
        return upmix_contender(name, programs.upmix, "--layout 2.0 --preset " + name);
    };
    add("upmix", preset("dialogue"), preset("karaoke"));
    add("FFmpeg", ffmpeg_filter("dialoguenhance,pan=stereo|FL=FL+0.707*FC|FR=FR+0.707*FC"),
        ffmpeg_filter("stereotools=mlev=0.016"));
    return table;
}

Table measure_leads(const Programs& programs, const Recordings& recordings) {
    Table table{"Dialogue at a target, in LU", {}};
    for (const char* lead : {"voice.lead_db=10", "voice.lead_db=15"}) {
        const Contender contender =
            upmix_contender(lead, programs.upmix, fmt::format("--layout 2.0 --set {}", lead));
        const AlignedContender aligned(contender);
        table.add_column(lead, lead_figures(std::cref(aligned), recordings));
    }
    return table;
}

/// `part` is one that `scripts/bench` lists, or "all".
void run(const std::string& part, const std::string& plot_folder, const Programs& programs,
         const Recordings& recordings, std::span<const std::string> files) {
    const Audio music = files.empty() ? recordings.medley() : music_from(files);
    const auto wanted = [&](const char* name) { return part == name || part == "all"; };
    fmt::print("Vector kernels: {}\n", name(best_simd()));

    if (wanted("sound")) {
        compare_upmixes(plot_folder, programs, recordings, music);
        show(compare_voice_presets(programs, recordings));
        show(measure_leads(programs, recordings));
        show(measure_speakers(recordings));
    }
    if (wanted("seat")) {
        show(measure_two_speakers(programs, recordings));
    }
    if (wanted("live")) {
        show(measure_live_cost(programs, music));
    }
    if (wanted("apps")) {
        show(measure_app_cost(programs, music));
    }
    if (wanted("instructions")) {
        show(measure_instructions(programs, music));
    }
    if (wanted("files")) {
        const Table speed = measure_speed(programs, music);
        show(speed);
        show(times_as_fast(speed));
        plot(speed, plot_folder + "/speed.svg");
        show(measure_relative_costs(programs, music));
        show(measure_headphone_speed(programs, music));
    }
    if (wanted("callbacks")) {
        show(measure_callbacks(music));
    }
    if (wanted("memory")) {
        show(measure_memory(programs, music));
    }
}

}  // namespace
}  // namespace upmix::bench

int main(int argc, char** argv) try {
    const std::vector<std::string> arguments(argv + 1, argv + argc);
    if (arguments.size() < 6) {
        std::fputs(
            "usage, with absolute paths: bench PART PLOT_FOLDER UPMIX UPMIXD SOURCE_FOLDER "
            "RECORDINGS [FILE]...\n",
            stderr);
        return 2;
    }
    upmix::bench::run(arguments[0], arguments[1], {arguments[2], arguments[3], arguments[4]},
                      upmix::bench::Recordings::load(arguments[5]),
                      std::span(arguments).subspan(6));
    return 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "bench: %s\n", error.what());
    return 1;
}
