#include "engine/hrtf/load.hpp"

#include <fmt/format.h>
#include <sys/stat.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cerrno>
#include <cmath>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <numeric>
#include <span>
#include <stdexcept>
#include <string_view>
#include <utility>
#include <vector>

#include "base/module.hpp"
#include "base/state_folder.hpp"
#include "base/text.hpp"
#include "dsp/headphones/timbre.hpp"
#include "dsp/plan.hpp"
#include "engine/hrtf/formats.hpp"
#include "engine/resampled_response.hpp"

namespace upmix {
namespace {

// Room for a listening room's decay. Memory and processor time grow in proportion.
constexpr double longest_response_s = 0.3;
constexpr double lowest_file_rate = 8'000;
constexpr double highest_file_rate = 768'000;
// Silence on each side of a response, for the resampler's filter to ring into.
constexpr double resampler_margin_s = 0.002;
// Responses in a row stand this many margins apart, so that none rings into the next.
constexpr std::size_t margins_between = 8;
// A longer row saves no time worth its memory.
constexpr std::size_t longest_row = std::size_t{1} << 16;
// No measurement is this loud, and sums of squares stay finite below it.
constexpr float largest_tap = 1e12F;

bool is_hdf5(const std::string& path) {
    struct stat status {};
    if (stat(path.c_str(), &status) != 0) {
        throw std::runtime_error(std::strerror(errno));
    }
    if (!S_ISREG(status.st_mode)) {
        throw std::runtime_error("it is not a regular file");
    }
    const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rbe"),
                                                               std::fclose);
    if (!file) {
        throw std::runtime_error(std::strerror(errno));
    }
    std::array<char, 4> magic{};
    const std::size_t count = std::fread(magic.data(), 1, magic.size(), file.get());
    if (count == 0) {
        throw std::runtime_error("it is empty");
    }
    return std::string_view(magic.data(), count) == "\x89HDF";
}

bool stays_below(const std::vector<float>& response, float limit) {
    return std::ranges::all_of(response, [limit](float tap) { return std::abs(tap) < limit; });
}

void check_response(const std::vector<float>& response, float azimuth_deg) {
    if (!stays_below(response, largest_tap)) {
        throw std::runtime_error(fmt::format(
            "the response at azimuth {} has a sample that is huge or not a number", azimuth_deg));
    }
    if (stays_below(response, 1 / largest_tap)) {
        throw std::runtime_error(fmt::format("the response at azimuth {} is silent", azimuth_deg));
    }
}

std::size_t margin_at(double rate) noexcept {
    return static_cast<std::size_t>(resampler_margin_s * rate);
}

// Starting a resampler takes far longer than running it on a short response, so many go through one
// in a row. Each starts where the frames of the two rates coincide, and comes out as it would
// alone.
void resample_in_rows(std::span<std::vector<float>* const> responses, int from, int to) {
    const std::size_t margin = margin_at(from);
    // On a long way down, the resampler first halves the rate.
    const std::size_t halved_by = std::bit_ceil(static_cast<std::size_t>(from / to));
    const std::size_t period = halved_by * (from / std::gcd(from, to));
    const auto resampled = [&](std::size_t frames) { return frames * to / from; };
    while (!responses.empty()) {
        std::vector<float> row;
        std::vector<std::size_t> starts;
        for (std::size_t start = 0; starts.size() < responses.size() && start < longest_row;) {
            const std::vector<float>& next = *responses[starts.size()];
            row.resize(start);
            row.insert(row.end(), next.begin(), next.end());
            starts.push_back(start);
            start = ((row.size() + margins_between * margin) / period + 1) * period;
        }
        row = resampled_response(row, from, to, margin, Passband::narrow);
        for (std::size_t n = 0; n < starts.size(); ++n) {
            const auto taps = std::span(row).subspan(resampled(starts[n]),
                                                     resampled(responses[n]->size() + 2 * margin));
            responses[n]->assign(taps.begin(), taps.end());
        }
        responses = responses.subspan(starts.size());
    }
}

// These are too short to wait for the rates to coincide. Each ear's go in one close row, which
// shifts both ears of a direction by the same part of a frame.
void resample_sphere(std::vector<Hrir>& sphere, double from, double to) {
    const std::size_t margin = margin_at(from);
    const double stride = static_cast<double>(sphere.front().left.size() + 2 * margin) * to / from;
    for (const auto ear : {&Hrir::left, &Hrir::right}) {
        std::vector<float> row;
        for (const Hrir& hrir : sphere) {
            row.insert(row.end(), (hrir.*ear).begin(), (hrir.*ear).end());
            row.resize(row.size() + 2 * margin);
        }
        row = resampled_response(row, from, to, margin, Passband::narrow);
        for (std::size_t n = 0; n < sphere.size(); ++n) {
            const auto taps =
                std::span(row).subspan(static_cast<std::size_t>(static_cast<double>(n) * stride),
                                       static_cast<std::size_t>(stride));
            (sphere[n].*ear).assign(taps.begin(), taps.end());
        }
    }
}

HrirSet completed_at_rate(HrirSet set, std::span<const HorizonGap> gaps, int sample_rate) {
    std::vector<std::vector<float>*> ears;
    for (Hrir& direction : set.directions) {
        for (std::vector<float>* ear : {&direction.left, &direction.right}) {
            check_response(*ear, direction.azimuth_deg);
            ears.push_back(ear);
        }
    }
    if (set.sample_rate != sample_rate) {
        resample_in_rows(ears, set.sample_rate, sample_rate);
    }
    if (set.sample_rate != sample_rate && !set.sphere.empty()) {
        resample_sphere(set.sphere, set.sample_rate, sample_rate);
    }
    set.sample_rate = sample_rate;
    add_interpolated(set, gaps);
    add_level_stand_ins(set);
    add_raised_stand_ins(set);
    return set;
}

HrirSet read_at_rate(const std::string& path, int sample_rate) {
    std::vector<HorizonGap> gaps;
    HrirSet set = is_hdf5(path) ? read_sofa(path, gaps) : read_hesuvi(path);
    return completed_at_rate(std::move(set), gaps, sample_rate);
}

std::string head_refusal(const std::string& path, std::string_view cause) {
    return fmt::format("cannot use {} for headphones.file: {}",
                       printable(path.empty() ? default_hrir_path() : path), cause);
}

}  // namespace

bool keep_direct_sound(Hrir& hrir, float sample_rate) {
    for (const std::vector<float>* ear : {&hrir.left, &hrir.right}) {
        if (!stays_below(*ear, largest_tap) || stays_below(*ear, 1 / largest_tap)) {
            return false;
        }
    }
    const auto frames = [&](float ms) { return static_cast<std::size_t>(ms * sample_rate / 1000); };
    const std::size_t onset = std::min(onset_of(hrir.left), onset_of(hrir.right));
    const std::size_t begin = onset - std::min(onset, frames(onset_margin_ms));
    for (std::vector<float>* ear : {&hrir.left, &hrir.right}) {
        ear->resize(begin + frames(direct_sound_ms));
        *ear = std::vector(ear->begin() + static_cast<std::ptrdiff_t>(begin), ear->end());
    }
    return !stays_below(hrir.left, 1 / largest_tap) && !stays_below(hrir.right, 1 / largest_tap);
}

std::size_t longest_response(double sample_rate) {
    if (!(sample_rate >= lowest_file_rate && sample_rate <= highest_file_rate)) {
        throw std::runtime_error(
            fmt::format("its sample rate is {} Hz; it must be from {} to {} Hz", sample_rate,
                        lowest_file_rate, highest_file_rate));
    }
    return static_cast<std::size_t>(std::lround(longest_response_s * sample_rate));
}

std::string no_measurement_near(float azimuth_deg) {
    return fmt::format("it has no measurement near azimuth {} on the horizon", azimuth_deg);
}

std::vector<Direction> speaker_directions() {
    std::vector<Direction> directions;
    for (const Layout& layout : all_layouts()) {
        for (const Placement& channel : layout.channels) {
            if (std::ranges::none_of(directions, [&](Direction known) {
                    return known.azimuth_deg == channel.azimuth_deg &&
                           known.elevation_deg == channel.elevation_deg;
                })) {
                directions.push_back(channel.direction());
            }
        }
    }
    return directions;
}

std::string default_hrir_path() {
    return bundled_file("share/libmysofa/default.sofa").value_or(UPMIX_DEFAULT_SOFA);
}

std::shared_ptr<const HrirSet> load_hrirs(const std::string& path, int sample_rate) {
    const std::string file = path.empty() ? default_hrir_path() : path;
    try {
        // Both libraries would take "-" for standard input.
        return std::make_shared<const HrirSet>(
            read_at_rate(file == "-" ? "./-" : file, sample_rate));
    } catch (const std::runtime_error& error) {
        throw std::runtime_error(head_refusal(path, error.what()));
    }
}

std::shared_ptr<const HrirSet> hrirs_at_rate(HrirSet measured, int sample_rate) {
    return std::make_shared<const HrirSet>(completed_at_rate(std::move(measured), {}, sample_rate));
}

std::uint64_t head_file_hash(const std::string& path) {
    std::error_code unreadable;
    const std::uintmax_t size = std::filesystem::file_size(path, unreadable);
    std::string bytes(unreadable ? 0 : size, '\0');
    if (!bytes.empty()) {
        std::ifstream(path, std::ios::binary).read(bytes.data(), std::ssize(bytes));
    }
    return stable_hash(bytes);
}

std::string missing_direction(const HrirSet& head, const std::string& path, const Layout& input,
                              const Parameters& parameters) {
    const PathPlan plan = PathPlan::choose(input, layout_named("headphones"), parameters);
    // Without the upmix, only the speakers that the input has channels for play.
    const bool surrounds_play = plan.upmix || input.count(Zone::surround) > 0;
    for (const Placement& speaker : plan.speakers->channels) {
        if (plan.binaural && surrounds_play && speaker.elevation_deg == 0 &&
            std::ranges::count(head.unmeasured_deg, speaker.azimuth_deg) > 0) {
            return head_refusal(path,
                                fmt::format("{}, where {} input has a virtual speaker",
                                            no_measurement_near(speaker.azimuth_deg), input.name));
        }
    }
    return {};
}

}  // namespace upmix
