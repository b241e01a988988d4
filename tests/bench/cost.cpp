// What upmixing costs in time and memory.

#include <fmt/core.h>
#include <sys/resource.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <ctime>
#include <thread>

#include "dsp/transform/fft.hpp"
#include "dsp/upmixer.hpp"
#include "tests/bench/measurements.hpp"
#include "tests/cli/sound_file.hpp"

namespace upmix::bench {

using namespace test;

namespace {

constexpr double speed_seconds = 120;
constexpr std::size_t speed_runs = 7;
constexpr double memory_seconds = 20;
constexpr double callback_seconds = 15;
constexpr std::size_t quantum = 64;

double percentile(std::vector<double> values, double share) {
    std::ranges::sort(values);
    return values.at(static_cast<std::size_t>(share * static_cast<double>(values.size() - 1)));
}

double children_cpu_seconds() {
    rusage usage{};
    ::getrusage(RUSAGE_CHILDREN, &usage);
    return static_cast<double>(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
           static_cast<double>(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec) / 1e6;
}

double thread_cpu_seconds() {
    timespec now{};
    ::clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return static_cast<double>(now.tv_sec) + static_cast<double>(now.tv_nsec) / 1e9;
}

std::array<Contender, 3> speed_contenders(const Programs& programs, bool floats) {
    return {upmix_contender("upmix, KissFFT", programs.kissfft),
            upmix_contender("upmix, FFTW", programs.fftw), ffmpeg_contender("FFmpeg", {}, floats)};
}

// The contenders take turns, so that a change in the machine's load falls on all of them. Other
// work on the processor only ever adds time, so the best run of each counts.
std::vector<double> least_cpu_seconds(const Programs& programs, const Audio& input, int format) {
    const ScratchFolder folder;
    save_sound(folder.path("in.wav"), input, format);
    const auto contenders = speed_contenders(programs, format == float_wav);
    std::vector<std::vector<double>> runs(contenders.size());
    for (std::size_t turn = 0; turn < speed_runs * contenders.size(); ++turn) {
        run_checked(folder, "rm -f out.wav");
        const double before = children_cpu_seconds();
        run_checked(folder, contenders[turn % contenders.size()].command);
        runs[turn % contenders.size()].push_back(children_cpu_seconds() - before);
    }
    std::vector<double> least(runs.size());
    std::ranges::transform(runs, least.begin(),
                           [](const auto& run) { return std::ranges::min(run); });
    return least;
}

// Sleeping between callbacks lets the caches cool, as they do under a real server.
std::vector<double> callback_loads(const Audio& input, const Parameters& parameters) {
    using Clock = std::chrono::steady_clock;
    constexpr std::chrono::duration<double> period(static_cast<double>(quantum) / default_rate);
    const Format format;
    Upmixer upmixer(format, parameters);
    Audio output(format.output->size(), Signal(quantum));
    std::vector<float*> outputs(output.size());
    std::ranges::transform(output, outputs.begin(), [](Signal& channel) { return channel.data(); });

    std::vector<double> loads(input.front().size() / quantum);
    const Clock::time_point start = Clock::now();
    for (std::size_t n = 0; n < loads.size(); ++n) {
        std::this_thread::sleep_until(start + period * n);
        const std::array inputs{&input[0][n * quantum], &input[1][n * quantum]};
        const double before = thread_cpu_seconds();
        upmixer.process(inputs, outputs, quantum);
        loads[n] = 100 * (thread_cpu_seconds() - before) / period.count();
    }
    return loads;
}

}  // namespace

Audio looped(const Audio& audio, double seconds) {
    Audio result(audio.size(), silence(seconds));
    for (std::size_t channel = 0; channel < audio.size(); ++channel) {
        for (std::size_t n = 0; n < result[channel].size(); ++n) {
            result[channel][n] = audio[channel][n % audio[channel].size()];
        }
    }
    return result;
}

Table measure_speed(const Programs& programs, const Audio& music) {
    Table table{"CPU seconds for two minutes", {}, 2};
    for (const Contender& contender : speed_contenders(programs, true)) {
        table.columns.push_back(contender.name);
    }
    const Audio input = looped(music, speed_seconds);
    table.rows = {
        {"Music, float to float", least_cpu_seconds(programs, input, float_wav)},
        {"Music, 16-bit to 24-bit",
         least_cpu_seconds(programs, input, SF_FORMAT_WAV | SF_FORMAT_PCM_16)},
        {"Silence, float to float", least_cpu_seconds(programs, scaled(input, 0), float_wav)},
    };
    return table;
}

Table times_as_fast(const Table& speed) {
    Table table = speed;
    table.title = "Times as fast as FFmpeg";
    table.columns.pop_back();
    for (Table::Row& row : table.rows) {
        const double ffmpeg = row.values.back();
        row.values.pop_back();
        for (double& value : row.values) {
            value = ffmpeg / value;
        }
    }
    return table;
}

Table measure_memory(const Programs& programs, const Audio& music) {
    const std::array contenders{
        upmix_contender("upmix", programs.kissfft),
        upmix_contender("upmix, with tempo and pitch", programs.kissfft, "--tempo 1.25 --pitch -2"),
        ffmpeg_contender("FFmpeg")};
    Table table{"Peak resident memory, MiB", {}};
    for (const Contender& contender : contenders) {
        table.rows.push_back({contender.name, {}});
    }
    const ScratchFolder folder;
    for (const double seconds : {memory_seconds, 10 * memory_seconds}) {
        table.columns.push_back(fmt::format("{:.0f} s", seconds));
        save_sound(folder.path("in.wav"), looped(music, seconds));
        for (std::size_t n = 0; n < contenders.size(); ++n) {
            // A child of this process would be charged with this process's own peak.
            run_checked(folder, "env time -f %M -o kib " + contenders[n].command);
            table.rows[n].values.push_back(std::stod(folder.read("kib")) / 1024);
        }
    }
    return table;
}

Table measure_callbacks(const Audio& music) {
    Table table{
        fmt::format("Callback on {}, % of a {}-frame period", SplitFft::back_end(), quantum),
        {"Median", "99th percentile", "99.9th percentile", "Longest"}};
    const Audio input = looped(music, callback_seconds);
    for (const auto& [latency, name] :
         {std::pair{Latency::low, "low"}, {Latency::normal, "normal"}, {Latency::high, "high"}}) {
        Parameters parameters;
        parameters.latency = latency;
        const std::vector<double> loads = callback_loads(input, parameters);
        table.rows.push_back({fmt::format("`latency={}`", name),
                              {percentile(loads, 0.5), percentile(loads, 0.99),
                               percentile(loads, 0.999), percentile(loads, 1)}});
    }
    return table;
}

}  // namespace upmix::bench
