#include "engine/equaliser/loader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <numeric>
#include <utility>

#include "base/file_io.hpp"
#include "base/input_error.hpp"
#include "base/slow_save.hpp"
#include "engine/equaliser/last_good.hpp"
#include "engine/equaliser/total_gain.hpp"
#include "engine/resampled_response.hpp"

namespace upmix {
namespace {

/// At the lower of the two rates. Less lets the cut-off ringing ripple the top octave.
constexpr int ringing_frames = 128;
constexpr int longest_aligned_margin_ms = 10;

std::string stamps_of(const std::vector<std::string>& paths) {
    std::string stamps;
    for (const std::string& path : paths) {
        stamps += file_stamp(path) + '\n';
    }
    return stamps;
}

/// How many gains, delays, filters, points and taps it has. Cutting a file short lowers one of
/// them.
std::array<std::size_t, 5> count_parts(const EqualiserFile& file) {
    std::array<std::size_t, 5> counts{};
    auto& [gains, delays, filters, points, taps] = counts;
    for (const EqualiserFile::Section& section : file.sections) {
        gains += section.curve.gain_db != 0 ? 1 : 0;
        delays += section.curve.delay_ms != 0 ? 1 : 0;
        filters += section.curve.filters.size();
        for (const GraphicEq& graphic : section.curve.graphics) {
            points += graphic.points.size();
        }
        for (const auto& impulse : section.curve.impulses) {
            taps += impulse->taps.size();
        }
        for (const EqualiserFile::Multichannel& several : section.multichannel) {
            taps += several.channels.size() * several.channels.front()->taps.size();
        }
    }
    return counts;
}

bool may_be_half_saved(const EqualiserFile& now, const std::vector<std::string>& sources,
                       const EqualiserFile& before) {
    return !std::ranges::equal(count_parts(now), count_parts(before), std::greater_equal{}) ||
           std::ranges::any_of(
               sources, [](const std::string& path) { return ends_in_number(read_file(path)); });
}

/// In frames at `from`. Between the usual rates it is a whole number at `to` too.
int resampling_margin(int from, int to) noexcept {
    const int least = ringing_frames * from / std::min(from, to);
    const int step = from / std::gcd(from, to);
    return step * 1000 > longest_aligned_margin_ms * from ? least
                                                          : (least + step - 1) / step * step;
}

/// Resampling makes a response later, so the other channels wait for it.
EqDesign design_at_rate(std::vector<EqPaths> channels, int rate) {
    std::vector<EqCurve*> curves;
    for (EqPaths& paths : channels) {
        curves.push_back(&paths.direct);
        if (paths.crossfeed) {
            curves.push_back(&paths.crossfeed->curve);
        }
    }
    std::map<std::shared_ptr<const ImpulseResponse>, std::shared_ptr<const ImpulseResponse>> done;
    std::vector<std::size_t> late(curves.size());
    for (std::size_t n = 0; n < curves.size(); ++n) {
        for (auto& impulse : curves[n]->impulses) {
            const int from = impulse->sample_rate;
            if (from == rate) {
                continue;
            }
            const int margin = resampling_margin(from, rate);
            auto& resampled = done[impulse];
            if (!resampled) {
                resampled = std::make_shared<ImpulseResponse>(ImpulseResponse{
                    rate, resampled_response(impulse->taps, from, rate, margin, Passband::wide)});
            }
            impulse = resampled;
            late[n] += std::lround(static_cast<double>(margin) * rate / from);
        }
    }
    const std::size_t latency = std::ranges::max(late);
    for (std::size_t n = 0; n < curves.size(); ++n) {
        curves[n]->delay_ms += 1000 * static_cast<double>(latency - late[n]) / rate;
    }
    EqDesign design = design_equaliser(channels, rate);
    design.latency = latency;
    return design;
}

/// As `EqualiserFile::misfit`, for a file that may follow output.eq's `curves` on one `channel`.
std::string misfit_after(const std::vector<EqPaths>& curves, const EqualiserFile& file,
                         const Layout& layout, std::optional<std::size_t> channel) {
    std::string misfit = file.misfit(layout, channel);
    if (!misfit.empty() || !channel || curves[*channel] == EqPaths{}) {
        return misfit;
    }
    EqCurve both = curves[*channel].direct;
    both.append(file.curve(layout, *channel));
    misfit = total_gain_fault(both, info(layout.channels[*channel].speaker).label);
    return misfit.empty() ? "" : "with output.eq, " + misfit;
}

}  // namespace

EqualiserFile read_equaliser_for(const std::string& key, const std::string& path,
                                 std::vector<std::string>* sources) {
    try {
        return read_equaliser(path, sources);
    } catch (const InputError& error) {
        throw InputError(error.kind(), fmt::format("{} ({})", error.what(), key));
    }
}

EqualiserLoader::Result EqualiserLoader::load(const EqualiserPaths& paths, const Layout& layout,
                                              int sample_rate,
                                              std::optional<Clock::time_point> now) {
    now_ = now;
    Result result;
    std::vector<EqPaths> curves(layout.size());
    apply("output.eq", paths.output, layout, std::nullopt, curves, result);
    for (std::size_t channel = 0; channel < layout.size() && !layout.binaural; ++channel) {
        const Speaker speaker = layout.channels[channel].speaker;
        apply(fmt::format("speakers.{}.eq", lower_case(info(speaker).label)),
              paths.speakers[index(speaker)], layout, channel, curves, result);
    }
    if (curves != curves_ || sample_rate != sample_rate_) {
        const bool flat = curves == std::vector<EqPaths>(layout.size());
        design_ = flat ? nullptr : std::make_shared<EqDesign>(design_at_rate(curves, sample_rate));
        curves_ = std::move(curves);
        sample_rate_ = sample_rate;
    }
    result.design = design_;
    return result;
}

void EqualiserLoader::change_device() noexcept {
    for (auto& [key, slot] : slots_) {
        slot.outlives_path = false;
    }
}

void EqualiserLoader::refresh(const std::string& key, const std::string& path) {
    Slot& slot = slots_[key];
    const bool same_path = std::exchange(slot.path, path) == path;
    if (!std::exchange(slot.outlives_path, true) && !same_path) {
        slot.good.reset();
    }
    const bool unchanged = same_path && stamps_of(slot.sources) == slot.stamps;
    const bool waited = slot.doubted_until && (!now_ || *now_ >= *slot.doubted_until);
    if (unchanged && slot.fault.empty() && !waited) {
        return;
    }
    const bool trusted = !now_ || !same_path || (unchanged && waited);
    const std::string stamp_before = file_stamp(path);
    slot.sources.clear();
    slot.doubted_until.reset();
    try {
        EqualiserFile file = read_equaliser_for(key, path, &slot.sources);
        file.check_none_emptied(slot.good.value_or(EqualiserFile{}));
        slot.fault.clear();
        if (!trusted && slot.good && may_be_half_saved(file, slot.sources, *slot.good)) {
            slot.doubted_until = *now_ + slow_save_time;
        } else {
            slot.good = std::move(file);
            slot.restored = false;
            keep_copy(slot);
        }
    } catch (const InputError& error) {
        slot.fault = error.what();
        if (!same_path) {
            restore_copy(slot);
        }
    }
    slot.stamps = file_stamp(path) == stamp_before ? stamps_of(slot.sources) : "";
}

void EqualiserLoader::keep_copy(const Slot& slot) const {
    if (copies_folder_.empty() || !slot.good) {
        return;
    }
    try {
        keep_last_good_equaliser(*slot.good, slot.path, copies_folder_);
    } catch (const InputError&) {
        return;  // A full disk costs the copy, and is no fault of the curve that plays.
    }
}

void EqualiserLoader::restore_copy(Slot& slot) const {
    if (copies_folder_.empty()) {
        return;
    }
    if (std::optional<EqualiserFile> copy = read_last_good_equaliser(slot.path, copies_folder_)) {
        slot.good = std::move(copy);
        slot.restored = true;
    }
}

void EqualiserLoader::apply(const std::string& key, const std::string& path, const Layout& layout,
                            std::optional<std::size_t> channel, std::vector<EqPaths>& curves,
                            Result& result) {
    if (path.empty()) {
        slots_.erase(key);
        return;
    }
    refresh(key, path);
    const Slot& slot = slots_[key];
    result.sources.insert(result.sources.end(), slot.sources.begin(), slot.sources.end());
    const std::string misfit = slot.good ? misfit_after(curves, *slot.good, layout, channel) : "";
    if (slot.good) {
        std::ranges::copy(slot.good->warnings, std::back_inserter(result.warnings));
    }
    if (result.problem.empty()) {
        result.problem = slot.fault.empty() && !misfit.empty()
                             ? printable(fmt::format("{}: {} ({})", path, misfit, key))
                             : slot.fault;
        if (!slot.fault.empty() && slot.good && slot.restored) {
            result.problem += "; its last good curve is in use";
        }
    }
    if (slot.doubted_until) {
        result.look_again =
            std::min(*slot.doubted_until, result.look_again.value_or(Clock::time_point::max()));
    }
    for (std::size_t one = 0; one < layout.size(); ++one) {
        if (slot.good && misfit.empty() && one == channel.value_or(one)) {
            curves[one].append(slot.good->paths(layout, one));
        }
    }
}

}  // namespace upmix
