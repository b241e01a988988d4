// How much processor time it takes to make the headphone plug-in, over the 5.1 one.
//
//   plugin_making LADSPA_FILE [RATE]

#include <dlfcn.h>
#include <fmt/format.h>
#include <ladspa.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <stdexcept>
#include <string>
#include <string_view>

namespace {

/// The fastest of so many counts, as a busy machine only adds time.
constexpr int rounds = 9;

struct MakingTimes {
    double first_ms = HUGE_VAL;   ///< In a process that has made none.
    double second_ms = HUGE_VAL;  ///< While the first is in use.
};

const LADSPA_Descriptor& plugin_labelled(const char* file, std::string_view label) {
    void* library = dlopen(file, RTLD_NOW | RTLD_LOCAL);
    void* entry = library != nullptr ? dlsym(library, "ladspa_descriptor") : nullptr;
    if (entry == nullptr) {
        throw std::runtime_error(dlerror());
    }
    const auto descriptor = reinterpret_cast<LADSPA_Descriptor_Function>(entry);
    for (unsigned long index = 0; descriptor(index) != nullptr; ++index) {
        if (descriptor(index)->Label == label) {
            return *descriptor(index);
        }
    }
    throw std::runtime_error(fmt::format("{} has no {}", file, label));
}

MakingTimes time_in_new_process(const LADSPA_Descriptor& plugin, unsigned long rate) {
    std::array<int, 2> ends{};
    if (pipe(ends.data()) != 0) {
        throw std::runtime_error("cannot open a pipe");
    }
    MakingTimes times;
    const pid_t child = fork();
    if (child == 0) {
        for (double* ms : {&times.first_ms, &times.second_ms}) {
            const std::clock_t start = std::clock();
            if (plugin.instantiate(&plugin, rate) == nullptr) {
                _exit(EXIT_FAILURE);
            }
            *ms = 1000 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
        }
        _exit(write(ends[1], &times, sizeof times) > 0 ? EXIT_SUCCESS : EXIT_FAILURE);
    }
    close(ends[1]);
    const bool timed = child > 0 && read(ends[0], &times, sizeof times) == sizeof times;
    close(ends[0]);
    if (!timed || waitpid(child, nullptr, 0) != child) {
        throw std::runtime_error(fmt::format("{} cannot be made", plugin.Label));
    }
    return times;
}

void compare(const char* file, unsigned long rate) {
    MakingTimes speakers;
    MakingTimes headphones;
    const auto try_again = [&](std::string_view label, MakingTimes& best) {
        const MakingTimes times = time_in_new_process(plugin_labelled(file, label), rate);
        best = {std::min(best.first_ms, times.first_ms), std::min(best.second_ms, times.second_ms)};
    };
    for (int round = 0; round < rounds; ++round) {
        try_again("upmix_5_1", speakers);
        try_again("upmix_headphones", headphones);
    }
    const auto print = [&](std::string_view name, double MakingTimes::*ms) {
        fmt::print("| {} | {:.1f} ms | {:.1f} ms | {:.1f} |\n", name, speakers.*ms, headphones.*ms,
                   headphones.*ms / speakers.*ms);
    };
    fmt::print("| Making a plug-in | 5.1 | Headphones | Ratio |\n|---|--:|--:|--:|\n");
    print("The first in a process", &MakingTimes::first_ms);
    print("One more", &MakingTimes::second_ms);
}

}  // namespace

int main(int argc, char** argv) {
    try {
        if (argc < 2 || argc > 3) {
            throw std::runtime_error("usage: plugin_making LADSPA_FILE [RATE]");
        }
        compare(argv[1], argc == 3 ? std::stoul(argv[2]) : 48'000);
        return EXIT_SUCCESS;
    } catch (const std::exception& error) {
        std::fprintf(stderr, "%s\n", error.what());
        return EXIT_FAILURE;
    }
}
