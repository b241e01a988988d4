#include "engine/equaliser/assembler.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "engine/equaliser/limits.hpp"
#include "engine/equaliser/scanner.hpp"
#include "engine/equaliser/total_gain.hpp"

namespace upmix {

void EqAssembler::add(const std::optional<EqFilter>& filter) {
    if (filter) {
        EqCurve curve;
        curve.filters = {*filter};
        add(curve);
    }
}

void EqAssembler::add(const EqCurve& curve) {
    tally_.count(curve, channels_);
    section().curve.append(curve);
}

void EqAssembler::add(EqualiserFile::Multichannel impulses) {
    EqCurve longest;
    longest.impulses = {std::ranges::max(impulses.channels, {},
                                         [](const auto& impulse) { return impulse->taps.size(); })};
    const std::size_t count = impulses.channels.size();
    if (count == 1) {
        add(longest);
        return;
    }
    tally_.count(longest, channels_);
    section().multichannel.push_back(std::move(impulses));
    stage_ += count == 4 ? 1 : 0;
}

void EqAssembler::warn(const std::string& path, const std::string& what) {
    std::string warning = printable(fmt::format("{}: {}", path, what));
    if (std::ranges::find(file_.warnings, warning) == file_.warnings.end()) {
        file_.warnings.push_back(std::move(warning));
    }
}

EqualiserFile EqAssembler::finish() {
    std::vector<EqCurve> checked;
    const auto check = [&](EqCurve curve, const Layout& layout, std::size_t channel) {
        if (std::ranges::find(checked, curve) != checked.end()) {
            return;
        }
        const bool same_on_all = file_.sections.size() == 1 && file_.sections[0].channels.empty();
        if (const std::string fault = total_gain_fault(
                curve, same_on_all ? "each channel" : info(layout.channels[channel].speaker).label);
            !fault.empty()) {
            throw EqFault(fault);
        }
        checked.push_back(std::move(curve));
    };
    // Which speaker a numbered channel is depends on the layout.
    for (const Layout& layout : all_layouts()) {
        for (std::size_t channel = 0; channel < layout.size(); ++channel) {
            EqPaths paths = file_.paths(layout, channel);
            check(std::move(paths.direct), layout, channel);
            if (paths.crossfeed) {
                check(std::move(paths.crossfeed->curve), layout, channel);
            }
        }
    }
    return std::move(file_);
}

EqualiserFile::Section& EqAssembler::section() {
    const auto found = std::ranges::find_if(file_.sections, [&](const EqualiserFile::Section& one) {
        return one.stage == stage_ && one.channels == channels_;
    });
    if (found != file_.sections.end()) {
        return *found;
    }
    if (file_.sections.size() == eq_limits::channel_choices) {
        throw EqFault(
            fmt::format("the limit is {} different Channel lines", file_.sections.size()));
    }
    return file_.sections.emplace_back(EqualiserFile::Section{channels_, stage_});
}

}  // namespace upmix
