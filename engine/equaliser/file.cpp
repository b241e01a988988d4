#include "engine/equaliser/file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "base/input_error.hpp"

namespace upmix {
namespace {

/// A lone surround pair is called side in one layout and rear in another.
std::optional<std::size_t> channel_or_twin(const Layout& layout, Speaker speaker) {
    using enum Speaker;
    const Speaker twin = speaker == side_left    ? rear_left
                         : speaker == side_right ? rear_right
                         : speaker == rear_left  ? side_left
                         : speaker == rear_right ? side_right
                                                 : speaker;
    return layout.channel_of(layout.has(speaker) ? speaker : twin);
}

/// How many of the channels that `section` chooses come before `channel`, if it chooses that too.
std::optional<std::size_t> rank_in(const EqualiserFile::Section& section, const Layout& layout,
                                   std::size_t channel) {
    const auto is_chosen = [&](std::size_t candidate) {
        return section.channels.empty() ||
               std::ranges::any_of(section.channels, [&](const EqualiserFile::Channel& named) {
                   const Speaker* speaker = std::get_if<Speaker>(&named);
                   return speaker != nullptr ? channel_or_twin(layout, *speaker) == candidate
                                             : std::get<std::size_t>(named) == candidate;
               });
    };
    std::size_t rank = 0;
    for (std::size_t earlier = 0; earlier < channel; ++earlier) {
        rank += is_chosen(earlier) ? 1 : 0;
    }
    return is_chosen(channel) ? std::optional(rank) : std::nullopt;
}

/// The file's channel for that speaker, or else for the one that stands nearest to it.
std::size_t source_of(const EqualiserFile::Multichannel& file, const Layout& layout,
                      std::size_t channel) {
    if (!file.labelled && file.channels.size() == layout.size()) {
        return channel;
    }
    const Placement& wanted = layout.channels[channel];
    if (const auto own = file.layout->channel_of(wanted.speaker)) {
        return *own;
    }
    const auto nearest =
        std::ranges::min_element(file.layout->channels, {}, [&](const Placement& other) {
            return other.zone() == Zone::lfe
                       ? 360
                       : angle_between_deg(other.direction(), wanted.direction());
        });
    return nearest - file.layout->channels.begin();
}

/// docs/equalisers.md states this rule. A channel mask alone does not decide, as SoX and FFmpeg
/// give one to any four channels.
bool is_true_stereo(const EqualiserFile::Section& section, const EqualiserFile::Multichannel& file,
                    const Layout& layout) noexcept {
    using Evidence = EqualiserFile::Multichannel::Evidence;
    if (file.channels.size() != 4 || !section.channels.empty()) {
        return false;
    }
    return file.true_stereo == Evidence::stated ||
           (layout.size() != 4 &&
            (!file.labelled || layout.binaural || file.true_stereo == Evidence::weak_middle_pair));
}

/// The channel at the same place on the other side, or itself if it stands in the middle.
std::size_t opposite_of(const Layout& layout, std::size_t channel) noexcept {
    const Placement& own = layout.channels[channel];
    const auto found = std::ranges::find_if(layout.channels, [&](const Placement& other) {
        return own.azimuth_deg != 0 && other.azimuth_deg == -own.azimuth_deg &&
               other.elevation_deg == own.elevation_deg;
    });
    return found == layout.channels.end() ? channel : found - layout.channels.begin();
}

/// The way to channel `to` from its own input, or if `across` from the opposite one, which changes
/// sides at the true-stereo response. Empty if there is no such way.
std::optional<EqCurve> trace(const EqualiserFile& equaliser, const Layout& layout, std::size_t to,
                             bool across) {
    EqCurve sum;
    std::size_t channel = across ? opposite_of(layout, to) : to;
    std::optional<std::size_t> crossed_in_stage;
    for (const EqualiserFile::Section& section : equaliser.sections) {
        channel = crossed_in_stage && section.stage > *crossed_in_stage ? to : channel;
        const std::optional<std::size_t> rank = rank_in(section, layout, channel);
        if (!rank) {
            continue;
        }
        sum.append(section.curve);
        for (const EqualiserFile::Multichannel& file : section.multichannel) {
            if (!is_true_stereo(section, file, layout)) {
                // Chosen channels take the file's in turn, as in Equalizer APO.
                sum.impulses.push_back(
                    file.channels[section.channels.empty() ? source_of(file, layout, channel)
                                                           : *rank % file.channels.size()]);
                continue;
            }
            // Left to left, left to right, right to left, right to right.
            const bool to_right = layout.channels[to].azimuth_deg < 0;
            const bool from_right = to_right != across;
            sum.impulses.push_back(file.channels[(from_right ? 2 : 0) + (to_right ? 1 : 0)]);
            if (!across || sum.impulses.back()->taps != std::vector{0.0F}) {
                crossed_in_stage = section.stage;
            }
        }
    }
    return !across || crossed_in_stage ? std::optional(sum) : std::nullopt;
}

}  // namespace

EqPaths EqualiserFile::paths(const Layout& layout, std::size_t channel) const {
    EqPaths result{curve(layout, channel)};
    if (std::optional<EqCurve> across = trace(*this, layout, channel, true)) {
        result.crossfeed = {opposite_of(layout, channel), std::move(*across)};
    }
    return result;
}

EqCurve EqualiserFile::curve(const Layout& layout, std::size_t channel) const {
    return trace(*this, layout, channel, false).value_or(EqCurve{});
}

void EqualiserFile::check_none_emptied(const EqualiserFile& earlier) const {
    for (const auto& [path, blank] : is_blank) {
        const auto before = earlier.is_blank.find(path);
        if (blank && before != earlier.is_blank.end() && !before->second) {
            fail_at(path, 1, "the file has become empty; if that is meant, put a # in it");
        }
    }
}

std::string EqualiserFile::misfit(const Layout& layout, std::optional<std::size_t> channel) const {
    bool acts = sections.empty();
    bool mixes_sides = false;
    for (const Section& section : sections) {
        for (const Multichannel& file : section.multichannel) {
            const std::size_t count = file.channels.size();
            if (is_true_stereo(section, file, layout)) {
                if (channel) {
                    return "a true-stereo response mixes two speakers; name it in output.eq";
                }
                if (std::exchange(mixes_sides, true)) {
                    return "it has two true-stereo responses, and the limit is one";
                }
            } else if (section.channels.empty() && count > 2 && count != layout.size() &&
                       (!file.labelled || layout.binaural)) {
                return fmt::format(
                    "an impulse response for {} has 1 or 2 channels, 4 in true stereo, or one for "
                    "each speaker, not {}",
                    layout.name, count);
            }
        }
        for (std::size_t one = 0; one < layout.size(); ++one) {
            acts = acts || (one == channel.value_or(one) && rank_in(section, layout, one));
        }
    }
    return acts
               ? ""
               : fmt::format("its Channel lines leave nothing for {}",
                             channel ? info(layout.channels[*channel].speaker).label : layout.name);
}

}  // namespace upmix
