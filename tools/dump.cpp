// Upmixes a file to 5.1, and saves the engine's intermediate signals for tools/plot_dump.py.

#include "dsp/core/dump.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <map>
#include <stdexcept>

#include "dsp/analysis/bands.hpp"
#include "engine/table.hpp"
#include "tests/cli/sound_file.hpp"
#include "tests/support/render.hpp"

namespace upmix {
namespace {

/// Keeps a row for each hop of each signal.
class Recorder final : public Dump {
public:
    void write(std::string_view name, std::span<const float> values) override {
        Rows& rows = signals_[std::string(name)];
        rows.width = values.size();
        rows.values.insert(rows.values.end(), values.begin(), values.end());
    }

    /// As NAME.npy, in version 1.0 of NumPy's format.
    void save(const std::filesystem::path& folder) const {
        constexpr char header_size = 118;  // which aligns the values to 64 bytes
        std::filesystem::create_directories(folder);
        for (const auto& [name, rows] : signals_) {
            const std::string header =
                fmt::format("{{'descr': '<f4', 'fortran_order': False, 'shape': ({}, {})}}",
                            rows.values.size() / rows.width, rows.width);
            const std::filesystem::path path = folder / (name + ".npy");
            std::ofstream file(path, std::ios::binary);
            file << "\x93NUMPY\1" << '\0' << header_size << '\0'
                 << fmt::format("{:{}}\n", header, header_size - 1);
            file.write(reinterpret_cast<const char*>(rows.values.data()),
                       static_cast<std::streamsize>(rows.values.size() * sizeof(float)));
            if (!file.flush()) {
                throw std::runtime_error(path.string() + ": cannot write it");
            }
        }
    }

private:
    struct Rows {
        std::size_t width = 0;
        std::vector<float> values;
    };

    std::map<std::string, Rows> signals_;
};

Parameters parameters_from(std::span<const std::string> assignments) {
    SoundSettings settings;
    for (const std::string& assignment : assignments) {
        const std::size_t sign = assignment.find('=');
        const auto table = sound_settings();
        const auto row = std::ranges::find(table, assignment.substr(0, sign), &SoundSetting::key);
        if (sign == std::string::npos || row == table.end()) {
            throw std::invalid_argument(assignment + ": it is not KEY=VALUE for a sound setting");
        }
        row->set(settings, row->checked(assignment.substr(sign + 1)));
    }
    return settings.parameters;
}

/// What a plot needs to place the others in time and frequency.
void describe_axes(const Timing& timing, Recorder& recorder) {
    const Bands bands(timing);
    for (std::size_t band = 0; band < bands.size(); ++band) {
        recorder.write_value("axes.band_hz", bands.centre_hz(band));
    }
    recorder.write_value("axes.bin_hz", timing.bin_hz());
    recorder.write_value("axes.hop_s", timing.hop_ms() / 1000);
}

void dump_file(const std::string& path, const std::string& folder, const Parameters& parameters) {
    const test::SoundFile file = test::load_sound(path);
    if (file.audio.size() != 2) {
        throw std::invalid_argument(path + ": it is not stereo");
    }
    const Timing timing = Timing::choose(file.rate, parameters.latency);
    const Format format = test::format_of("2.0", "5.1", file.rate);
    Upmixer upmixer(format, parameters);
    Recorder recorder;
    describe_axes(timing, recorder);
    for (std::size_t at = 0; at + timing.hop <= file.frames(); at += timing.hop) {
        test::Audio hop;
        for (const test::Signal& channel : file.audio) {
            hop.emplace_back(&channel[at], &channel[at] + timing.hop);
        }
        static_cast<void>(test::feed(upmixer, hop, format.output->size()));
        upmixer.dump(recorder);
        recorder.write("input.left", hop[0]);
        recorder.write("input.right", hop[1]);
    }
    recorder.save(folder);
}

}  // namespace
}  // namespace upmix

int main(int argc, char** argv) try {
    const std::vector<std::string> arguments(argv + 1, argv + argc);
    if (arguments.size() < 2) {
        std::fputs("usage: dump STEREO_FILE FOLDER [KEY=VALUE]...\n", stderr);
        return 2;
    }
    upmix::dump_file(arguments[0], arguments[1],
                     upmix::parameters_from(std::span(arguments).subspan(2)));
    return 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "dump: %s\n", error.what());
    return 1;
}
