// Refits `Tuning` against the benchmark's figures, and prints the constants that it would change.
//
// The search is a (1+1) evolution strategy: it moves a few constants at random, and keeps the move
// if the score rises. A loss costs more than a gain earns, so it seeks what is better all round.

#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <random>
#include <stdexcept>

#include "dsp/tuning.hpp"
#include "tests/bench/figures.hpp"
#include "tests/bench/table.hpp"

namespace upmix::bench {
namespace {

constexpr double loss_weight = 4;
/// Gains in one figure count ever less, and never for more than this.
constexpr double most_gain_db = 3;
/// A move must earn this much, so that constants which do not matter stay where they are.
constexpr double least_improvement = 0.02;
/// The deviation of a move, as a share of the constant's range.
constexpr float step_share = 0.15F;
constexpr int constants_per_move = 2;

struct Options {
    std::string recordings;
    std::vector<std::string> prefixes{""};
    int steps = 200;
    unsigned seed = 1;
};

struct Measured {
    Figures quality;  ///< More is better.
    Figures balance;  ///< To be kept as it is: empty surrounds would score well on most rows.
};

Measured measure(const Tuning& tuning, const Recordings& recordings) {
    const test::Process process = upmix_with(tuning);
    Measured measured{programme_figures(process, recordings), balance_figures(process, recordings)};
    std::ranges::copy(separation_figures(process), std::back_inserter(measured.quality));
    return measured;
}

double score(const Measured& now, const Measured& start) {
    double sum = 0;
    for (std::size_t n = 0; n < now.quality.size(); ++n) {
        const double gain = now.quality[n].value - start.quality[n].value;
        sum += gain < 0 ? loss_weight * gain : most_gain_db * std::tanh(gain / most_gain_db);
    }
    for (std::size_t n = 0; n < now.balance.size(); ++n) {
        sum -= 2 * loss_weight * std::abs(now.balance[n].value - start.balance[n].value);
    }
    return sum;
}

std::vector<TuningConstant> constants_named(const std::vector<std::string>& prefixes) {
    std::vector<TuningConstant> chosen;
    for (const std::string& prefix : prefixes) {
        const std::size_t before = chosen.size();
        std::ranges::copy_if(
            tuning_constants(), std::back_inserter(chosen),
            [&](const TuningConstant& constant) { return constant.name.starts_with(prefix); });
        if (chosen.size() == before) {
            throw std::invalid_argument("no constant in dsp/tuning.hpp starts with " + prefix);
        }
    }
    return chosen;
}

Tuning search(const Options& options, const Recordings& recordings) {
    const std::vector<TuningConstant> constants = constants_named(options.prefixes);
    std::mt19937 random(options.seed);
    std::uniform_int_distribution<std::size_t> pick(0, constants.size() - 1);
    std::normal_distribution<float> step(0, step_share);

    Tuning best;
    const Measured start = measure(best, recordings);
    double best_score = 0;
    for (int count = 1; count <= options.steps; ++count) {
        Tuning trial = best;
        for (int moved = 0; moved < constants_per_move; ++moved) {
            const TuningConstant& constant = constants[pick(random)];
            float& value = constant.member(trial);
            value = std::clamp(value + step(random) * (constant.max - constant.min), constant.min,
                               constant.max);
        }
        const double trial_score = score(measure(trial, recordings), start);
        if (trial_score > best_score + least_improvement) {
            best = trial;
            best_score = trial_score;
            fmt::print(stderr, "step {}: score {:.2f}\n", count, best_score);
        }
    }
    return best;
}

void print_changes(Tuning found) {
    Tuning shipped;
    int changed = 0;
    for (const TuningConstant& constant : tuning_constants()) {
        if (constant.member(found) != constant.member(shipped)) {
            fmt::print("{} = {:.3g}  (was {:.3g})\n", constant.name, constant.member(found),
                       constant.member(shipped));
            ++changed;
        }
    }
    fmt::print("{} of {} constants changed.\n", changed, tuning_constants().size());
}

void print_comparison(const std::string& title, const Tuning& found, const Recordings& recordings) {
    const Measured before = measure({}, recordings);
    const Measured after = measure(found, recordings);
    Table table{fmt::format("{}: score {:.2f}", title, score(after, before)), {}, 2};
    for (const auto& [name, measured] : {std::pair{"Shipped", &before}, {"Found", &after}}) {
        Figures all = measured->quality;
        all.insert(all.end(), measured->balance.begin(), measured->balance.end());
        table.add_column(name, all);
    }
    fmt::print("\n{}", as_markdown(table));
}

void run(const Options& options) {
    const Recordings tuning = Recordings::load(options.recordings + "/tuning");
    const Recordings held_out = Recordings::load(options.recordings + "/benchmark");
    const Tuning found = search(options, tuning);
    print_changes(found);
    print_comparison("On the recordings that were fitted", found, tuning);
    print_comparison("On the benchmark's recordings", found, held_out);
}

}  // namespace
}  // namespace upmix::bench

int main(int argc, char** argv) try {
    upmix::bench::Options options;
    CLI::App app("Refits the constants of dsp/tuning.hpp against the benchmark's figures.");
    app.add_option("recordings", options.recordings, "The folder of tools/fetch-recordings")
        ->required();
    app.add_option("--only", options.prefixes, "Move only constants whose names start so");
    app.add_option("--steps", options.steps, "How many moves to try")->check(CLI::PositiveNumber);
    app.add_option("--seed", options.seed, "Of the random moves");
    CLI11_PARSE(app, argc, argv);
    upmix::bench::run(options);
    return 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "tune: %s\n", error.what());
    return 1;
}
