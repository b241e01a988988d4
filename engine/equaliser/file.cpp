#include "engine/equaliser/file.hpp"

#include <fmt/format.h>

#include <algorithm>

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

}  // namespace

EqCurve EqualiserFile::curve(const Layout& layout, std::size_t channel) const {
    EqCurve sum;
    for (const Section& section : sections) {
        const std::optional<std::size_t> rank = rank_in(section, layout, channel);
        if (!rank) {
            continue;
        }
        sum.append(section.curve);
        for (const Multichannel& file : section.multichannel) {
            // Chosen channels take the file's in turn, as in Equalizer APO.
            sum.impulses.push_back(
                file.channels[section.channels.empty() ? source_of(file, layout, channel)
                                                       : *rank % file.channels.size()]);
        }
    }
    return sum;
}

std::string EqualiserFile::misfit(const Layout& layout, std::optional<std::size_t> channel) const {
    bool acts = sections.empty();
    for (const Section& section : sections) {
        for (const Multichannel& file : section.multichannel) {
            const std::size_t count = file.channels.size();
            if (section.channels.empty() && count > 2 && count != layout.size() &&
                (!file.labelled || layout.binaural)) {
                return fmt::format("an impulse response for {} has 1{} or {} channels, not {}",
                                   layout.name, layout.size() > 2 ? ", 2" : "",
                                   std::max<std::size_t>(layout.size(), 2), count);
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
