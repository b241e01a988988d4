// What upmixing costs in time and memory.

#include <fmt/format.h>
#include <sched.h>
#include <sys/resource.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdio>
#include <ctime>
#include <span>
#include <sstream>
#include <thread>

#include "dsp/upmixer.hpp"
#include "tests/bench/measurements.hpp"
#include "tests/cli/sound_file.hpp"
#include "tests/support/render.hpp"

namespace upmix::bench {

using namespace test;

namespace {

constexpr double speed_seconds = 120;
constexpr std::size_t speed_runs = 7;
constexpr double counted_seconds = 20;
constexpr int live_seconds = 10;
constexpr std::size_t live_runs = 3;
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
    return {
        upmix_contender("upmix", programs.upmix),
        upmix_contender("upmix, voice.detect=false", programs.upmix, "--set voice.detect=false"),
        ffmpeg_contender("FFmpeg", {}, floats)};
}

// The contenders take turns, so that a change in the machine's load falls on all of them. Other
// work on the processor only ever adds time, so the best run of each counts.
std::vector<double> least_cpu_seconds(std::span<const Contender> contenders, const Audio& input,
                                      int format) {
    const ScratchFolder folder;
    save_sound(folder.path("in.wav"), input, format);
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

double instructions_for(const Contender& contender, const Audio& input) {
    const ScratchFolder folder;
    save_sound(folder.path("in.wav"), input);
    return std::stod(run_checked(folder, "valgrind --tool=callgrind --callgrind-out-file=counts " +
                                             contender.command +
                                             " && sed -n 's/^totals: //p' counts"));
}

/// In percent of a core.
struct LiveCost {
    double daemon = 0;
    double loopback = 0;

    [[nodiscard]] double ratio() const noexcept { return daemon / loopback; }
};

/// Of the run with the median ratio. `folder` holds the music as in.wav.
LiveCost live_cost(const Programs& programs, const ScratchFolder& folder, const char* layout,
                   int frames, std::string_view presets = {}) {
    const std::string command = fmt::format(
        "UPMIX_QUANTUM={1} {0}/scripts/private-session {0}/tests/bench/live-cost {2} {3} {4} "
        "in.wav {5} {6}",
        shell_word(programs.source_folder), frames, shell_word(programs.upmix),
        shell_word(programs.upmixd), layout, live_seconds, presets);
    std::array<LiveCost, live_runs> runs;
    for (LiveCost& run : runs) {
        std::istringstream(run_checked(folder, command)) >> run.daemon >> run.loopback;
    }
    std::ranges::sort(runs, {}, &LiveCost::ratio);
    return runs[live_runs / 2];
}

/// Runs this thread as a sound server runs the daemon's. Otherwise other programs would interrupt a
/// callback, and it would pay for filling the caches again.
class RealTimePriority {
public:
    RealTimePriority() {
        if (!schedule(SCHED_FIFO, 1)) {
            std::fputs("bench: real-time priority is not permitted, so callbacks may take longer\n",
                       stderr);
        }
    }
    RealTimePriority(const RealTimePriority&) = delete;
    RealTimePriority& operator=(const RealTimePriority&) = delete;
    ~RealTimePriority() { schedule(SCHED_OTHER, 0); }

private:
    static bool schedule(int policy, int priority) noexcept {
        const sched_param parameters{priority};
        return ::sched_setscheduler(0, policy, &parameters) == 0;
    }
};

// Sleeping between callbacks lets the caches cool, as they do under a real server.
std::vector<double> callback_loads(const Audio& input, const Parameters& parameters,
                                   const Format& format) {
    using Clock = std::chrono::steady_clock;
    constexpr std::chrono::duration<double> period(static_cast<double>(quantum) / default_rate);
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

Table measure_speed(const Programs& programs, const Audio& music) {
    Table table{"CPU seconds for two minutes", {}, 2};
    for (const Contender& contender : speed_contenders(programs, true)) {
        table.columns.push_back(contender.name);
    }
    const Audio input = looped(music, speed_seconds);
    table.rows = {
        {"Music, float to float",
         least_cpu_seconds(speed_contenders(programs, true), input, float_wav)},
        {"Music, 16-bit to 24-bit", least_cpu_seconds(speed_contenders(programs, false), input,
                                                      SF_FORMAT_WAV | SF_FORMAT_PCM_16)},
        {"Silence, float to float",
         least_cpu_seconds(speed_contenders(programs, true), scaled(input, 0), float_wav)},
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

// The difference of two lengths leaves out what a program spends on starting.
Table measure_instructions(const Programs& programs, const Audio& music) {
    constexpr double shorter_seconds = 1;
    Table table{"Instructions", {"Millions for a second of music", "FFmpeg's over these"}, 2};
    for (const Contender& contender : speed_contenders(programs, true)) {
        const double count =
            instructions_for(contender, looped(music, shorter_seconds + counted_seconds)) -
            instructions_for(contender, looped(music, shorter_seconds));
        table.rows.push_back({contender.name, {count / counted_seconds / 1e6}});
    }
    for (Table::Row& row : table.rows) {
        row.values.push_back(table.rows.back().values.front() / row.values.front());
    }
    return table;
}

Table measure_live_cost(const Programs& programs, const Audio& music) {
    Table table{"Live", {"upmixd, % of a core", "`pw-loopback`, % of a core", "Ratio"}, 2};
    const ScratchFolder folder;
    save_sound(folder.path("in.wav"), looped(music, speed_seconds));
    for (const char* layout : {"5.1", "headphones"}) {
        for (const int frames : {256, 1024}) {
            const LiveCost cost = live_cost(programs, folder, layout, frames);
            table.rows.push_back({fmt::format("`{}`, quantum {}", layout, frames),
                                  {cost.daemon, cost.loopback, cost.ratio()}});
        }
    }
    return table;
}

Table measure_app_cost(const Programs& programs, const Audio& music) {
    Table table{"Apps", {"upmixd, % of a core", "Over `pw-loopback`", "Times the first row"}, 2};
    const ScratchFolder folder;
    save_sound(folder.path("in.wav"), looped(music, speed_seconds));
    for (const auto& [name, presets] :
         {std::pair{"One app with no rule", ""},
          {"One app with `film`", "film"},
          {"Three apps with `film`, `music` and `night`", "film music night"}}) {
        const LiveCost cost = live_cost(programs, folder, "5.1", 1024, presets);
        const double first = table.rows.empty() ? cost.ratio() : table.rows.front().values[1];
        table.rows.push_back({name, {cost.daemon, cost.ratio(), cost.ratio() / first}});
    }
    return table;
}

Table measure_relative_costs(const Programs& programs, const Audio& music) {
    std::vector contenders{upmix_contender("The defaults, to 5.1", programs.upmix)};
    for (const std::string options : {"--set latency=low", "--set latency=high", "--preset night",
                                      "--layout 7.1", "--layout 7.1.4", "--layout virtual"}) {
        contenders.push_back(upmix_contender('`' + options + '`', programs.upmix, options));
    }
    const std::vector<double> seconds =
        least_cpu_seconds(contenders, looped(music, speed_seconds), float_wav);
    Table table{"Cost of other settings", {"CPU seconds", "Times the defaults'"}, 2};
    for (std::size_t n = 0; n < contenders.size(); ++n) {
        table.rows.push_back({contenders[n].name, {seconds[n], seconds[n] / seconds.front()}});
    }
    return table;
}

Table measure_headphone_speed(const Programs& programs, const Audio& music) {
    std::vector<Contender> contenders;
    for (const std::string room : {"studio", "cinema", "off"}) {
        contenders.push_back(upmix_contender("upmix, `headphones.room=" + room + '`',
                                             programs.upmix,
                                             "--layout headphones --set headphones.room=" + room));
    }
    contenders.push_back(
        ffmpeg_contender("FFmpeg's `surround` and `sofalizer`, with no room",
                         "chl_out=5.1,sofalizer=sofa=/usr/share/libmysofa/default.sofa"));
    const std::vector<double> seconds =
        least_cpu_seconds(contenders, looped(music, speed_seconds), float_wav);
    Table table{"Headphones", {"CPU seconds", "Times as fast as FFmpeg"}, 2};
    for (std::size_t n = 0; n < contenders.size(); ++n) {
        table.rows.push_back({contenders[n].name, {seconds[n], seconds.back() / seconds[n]}});
    }
    return table;
}

Table measure_memory(const Programs& programs, const Audio& music) {
    const std::array contenders{
        upmix_contender("upmix", programs.upmix),
        upmix_contender("upmix, 7.1.4 at `latency=high`", programs.upmix,
                        "--layout 7.1.4 --set latency=high"),
        upmix_contender("upmix, with tempo and pitch", programs.upmix, "--tempo 1.25 --pitch -2"),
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
    Table table{fmt::format("Callback, % of a {}-frame period", quantum),
                {"Median", "99th percentile", "99.9th percentile", "Longest"}};
    const Audio input = looped(music, callback_seconds);
    const RealTimePriority priority;
    for (const char* layout : {"5.1", "7.1.4"}) {
        for (const auto& [latency, name] : {std::pair{Latency::low, "low"},
                                            {Latency::normal, "normal"},
                                            {Latency::high, "high"}}) {
            Parameters parameters;
            parameters.latency = latency;
            const std::vector<double> loads =
                callback_loads(input, parameters, format_of("2.0", layout));
            table.rows.push_back({fmt::format("{}, `latency={}`", layout, name),
                                  {percentile(loads, 0.5), percentile(loads, 0.99),
                                   percentile(loads, 0.999), percentile(loads, 1)}});
        }
    }
    return table;
}

}  // namespace upmix::bench
