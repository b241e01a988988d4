// Switches off each heuristic of a list in turn, and prints what the figures lose without it.

#include <fmt/format.h>

#include <algorithm>
#include <cstdio>
#include <fstream>
#include <sstream>
#include <stdexcept>

#include "dsp/tuning.hpp"
#include "tests/bench/figures.hpp"

namespace upmix::bench {
namespace {

/// A heuristic that loses this much on the first pieces is not measured on the rest.
constexpr double plain_loss_db = 0.5;
constexpr std::size_t first_pieces = 20;

struct Ablation {
    std::string name;
    Tuning tuning;
};

float& constant_named(const std::string& name, Tuning& tuning) {
    const auto constants = tuning_constants();
    const auto found = std::ranges::find(constants, name, &TuningConstant::name);
    if (found == constants.end()) {
        throw std::invalid_argument("dsp/tuning.hpp has no constant " + name);
    }
    return found->member(tuning);
}

/// Each line is a name, a colon, and pairs of a constant and its value.
std::vector<Ablation> read_ablations(const std::string& path) {
    std::ifstream file(path);
    if (!file) {
        throw std::invalid_argument(path + ": cannot read it");
    }
    std::vector<Ablation> ablations;
    for (std::string line; std::getline(file, line);) {
        if (line.empty() || line.starts_with('#')) {
            continue;
        }
        std::istringstream words(line);
        Ablation& ablation = ablations.emplace_back();
        std::getline(words, ablation.name, ':');
        for (std::string name; words >> name;) {
            if (!(words >> constant_named(name, ablation.tuning))) {
                throw std::invalid_argument(fmt::format("{}: {} has no value", path, name));
            }
        }
    }
    return ablations;
}

/// The figures of one tuning, on as much of the corpus as it has been given.
class Trial {
public:
    Trial(const Tuning& tuning, const Recordings& corpus)
        : process_(upmix_with(tuning)), corpus_(&corpus), placed_(separation_figures(process_)) {}

    /// Every other piece plays under a voice.
    [[nodiscard]] Figures on_first(std::size_t pieces) {
        for (std::size_t n = of_pieces_.size(); n < pieces; ++n) {
            const test::Signal& voice = corpus_->speech[n / 2 % corpus_->speech.size()];
            of_pieces_.push_back(n % 2 == 0 ? speech_figures(process_, voice, corpus_->music[n])
                                            : music_figures(process_, corpus_->music[n]));
        }
        Figures all = placed_;
        for (std::size_t kind = 0; kind < 2; ++kind) {
            Figures means;
            for (std::size_t n = kind; n < pieces; n += 2) {
                add_to_means(means, of_pieces_[n], (pieces + 1 - kind) / 2);
            }
            all.insert(all.end(), means.begin(), means.end());
        }
        return all;
    }

private:
    test::Process process_;
    const Recordings* corpus_;
    Figures placed_;
    std::vector<Figures> of_pieces_;
};

/// From the greatest loss to the greatest gain.
Figures changes(Figures figures, const Figures& shipped) {
    for (std::size_t n = 0; n < figures.size(); ++n) {
        figures[n].value -= shipped[n].value;
    }
    std::ranges::sort(figures, {}, &Figure::value);
    return figures;
}

void ablate(const std::vector<Ablation>& ablations, const Recordings& corpus) {
    Trial shipped({}, corpus);
    fmt::print("| Without | Minutes | Greatest loss, dB | In | Greatest gain, dB | In |\n");
    fmt::print("|---|--:|--:|---|--:|---|\n");
    for (const Ablation& ablation : ablations) {
        Trial trial(ablation.tuning, corpus);
        std::size_t pieces = std::min(first_pieces, corpus.music.size());
        Figures found = changes(trial.on_first(pieces), shipped.on_first(pieces));
        if (found.front().value > -plain_loss_db) {
            pieces = corpus.music.size();
            found = changes(trial.on_first(pieces), shipped.on_first(pieces));
        }
        fmt::print("| {} | {:.0f} | {:.2f} | {} | {:.2f} | {} |\n", ablation.name,
                   static_cast<double>(pieces) * Recordings::seconds / 60, -found.front().value,
                   found.front().label, found.back().value, found.back().label);
        std::fflush(stdout);
    }
}

}  // namespace
}  // namespace upmix::bench

int main(int argc, char** argv) try {
    if (argc != 3) {
        std::fputs("usage: ablate LIST CORPUS_FOLDER\n", stderr);
        return 2;
    }
    const auto ablations = upmix::bench::read_ablations(argv[1]);
    upmix::bench::ablate(ablations, upmix::bench::Recordings::load(argv[2]));
    return 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "ablate: %s\n", error.what());
    return 1;
}
