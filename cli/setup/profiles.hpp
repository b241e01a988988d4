#pragma once

#include <vector>

#include "pipewire/graph.hpp"

namespace upmix::cli {

/// A card that sits in a stereo profile while it offers surround.
struct ProfileOffer {
    pw::Graph::Card card;
    /// The likeliest first: on the same socket, then 5.1, then the larger layouts.
    std::vector<pw::Graph::Profile> profiles;
};

/// The card of `device` comes first, and there are none if that plays surround already.
[[nodiscard]] std::vector<ProfileOffer> find_profile_offers(const pw::Graph& graph,
                                                            const std::string& device);

/// The card's sink of highest priority, or null.
[[nodiscard]] const pw::Graph::Node* sink_of(const pw::Graph& graph, pw::ObjectId card);

}  // namespace upmix::cli
