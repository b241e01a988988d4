#include "cli/setup/profiles.hpp"

#include <algorithm>
#include <tuple>

namespace upmix::cli {
namespace {

using Profile = pw::Graph::Profile;

bool mentions(const std::string& name, std::string_view part) {
    return name.find(part) != std::string::npos;
}

/// What follows `word` in a profile's name, up to the next part.
std::string part_after(const std::string& name, std::string_view word, const char* ends) {
    const std::size_t start = name.find(word);
    if (start == std::string::npos) {
        return {};
    }
    const std::string rest = name.substr(start + word.size());
    return rest.substr(0, rest.find_first_of(ends));
}

/// "analog", "iec958", "hdmi" or "hdmi2".
std::string socket_of(const Profile& profile) {
    return part_after(profile.name, "output:", "-+") + part_after(profile.name, "-extra", "+");
}

bool is_surround(const Profile& profile) {
    return mentions(part_after(profile.name, "output:", "+"), "surround");
}

std::vector<Profile> surround_profiles(const pw::Graph::Card& card) {
    // A new profile must not cost the user the card's microphone.
    const std::string input = part_after(card.profile.name, "input:", "+");
    std::vector<Profile> found;
    for (const auto& [index, profile] : card.profiles) {
        if (profile.available && is_surround(profile) &&
            part_after(profile.name, "input:", "+") == input) {
            found.push_back(profile);
        }
    }
    std::ranges::stable_sort(found, std::greater{}, [&](const Profile& profile) {
        const bool is_5_1 = mentions(profile.name, "surround-51") ||
                            (mentions(profile.name, "hdmi") && !mentions(profile.name, "71"));
        return std::tuple(socket_of(profile) == socket_of(card.profile), is_5_1,
                          part_after(profile.name, "surround-", "+"));
    });
    return found;
}

}  // namespace

std::vector<ProfileOffer> find_profile_offers(const pw::Graph& graph, const std::string& device) {
    const pw::Graph::Node* in_use = graph.find_sink(device);
    if (in_use != nullptr && graph.input_positions(in_use->id).size() > 2) {
        return {};
    }
    std::vector<ProfileOffer> offers;
    for (const auto& [id, card] : graph.cards) {
        const pw::Graph::Node* sink = sink_of(graph, id);
        std::vector<Profile> profiles = surround_profiles(card);
        if (sink != nullptr && !is_surround(card.profile) && !profiles.empty() &&
            graph.input_positions(sink->id).size() <= 2) {
            const bool first = in_use != nullptr && graph.card_of(*in_use) == &card;
            offers.insert(first ? offers.begin() : offers.end(), {card, std::move(profiles)});
        }
    }
    return offers;
}

const pw::Graph::Node* sink_of(const pw::Graph& graph, pw::ObjectId card) {
    const pw::Graph::Node* best = nullptr;
    for (const auto& [id, node] : graph.nodes) {
        const pw::Graph::Card* owner = node.is_sink() ? graph.card_of(node) : nullptr;
        if (owner != nullptr && owner->id == card &&
            (best == nullptr ||
             node.number("priority.session", 0) > best->number("priority.session", 0))) {
            best = &node;
        }
    }
    return best;
}

}  // namespace upmix::cli
