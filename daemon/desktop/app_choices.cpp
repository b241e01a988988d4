#include "daemon/desktop/app_choices.hpp"

#include <algorithm>

#include "daemon/desktop/saved_state.hpp"
#include "daemon/desktop/stream_target.hpp"

namespace upmix::daemon {
namespace {

const char* way_of(bool upmixed) noexcept {
    return upmixed ? "in" : "out";
}

/// On one line, as the routing script spells it too.
std::string app_name_of(const pw::Graph::Node& stream) {
    std::string name = stream.title();
    std::ranges::replace(name, '\n', ' ');
    return name;
}

}  // namespace

void AppChoices::choose(const pw::Graph& graph, const pw::Graph::Node& stream, bool upmixed_now,
                        bool takes_default, Step& step) {
    const std::string name = app_name_of(stream);
    for (const auto& [id, other] : graph.nodes) {
        if (other.is_app() && app_name_of(other) == name) {
            by_serial_[other.serial] = upmixed(other).value_or(takes_default);
        }
    }
    by_serial_.erase(stream.serial);
    if (upmixed_now == takes_default) {
        by_app_.erase(name);
    } else {
        by_app_[name] = way_of(upmixed_now);
    }
    step.act(action::SaveNotes{SavedState::app_choices_name, by_app_});

    // This replaces any earlier wish. WirePlumber remembers neither of these targets.
    if (!wanted_target(graph, stream).empty()) {
        step.act(action::MoveStream{
            stream.id, upmixed_now && !takes_default ? pw::sink_name : pw::follow_default});
    }
}

void AppChoices::update(const pw::Graph& graph, Step& step) {
    std::erase_if(by_serial_, [&](const auto& choice) {
        return std::ranges::none_of(
            graph.nodes, [&](const auto& entry) { return entry.second.serial == choice.first; });
    });
    for (const auto& [id, stream] : graph.nodes) {
        if (stream.is_app() && upmixed(stream) == true && !by_serial_.contains(stream.serial) &&
            requested_target(graph, stream) == pw::follow_default) {
            by_app_.erase(app_name_of(stream));
            step.act(action::SaveNotes{SavedState::app_choices_name, by_app_});
        }
    }
}

std::optional<bool> AppChoices::upmixed(const pw::Graph::Node& stream) const {
    if (const auto own = by_serial_.find(stream.serial); own != by_serial_.end()) {
        return own->second;
    }
    const auto app = by_app_.find(app_name_of(stream));
    return app == by_app_.end() ? std::nullopt : std::optional(app->second == way_of(true));
}

std::string AppChoices::app_names(bool upmixed) const {
    std::string lines;
    for (const auto& [name, way] : by_app_) {
        lines += way == way_of(upmixed) ? name + '\n' : "";
    }
    return lines;
}

std::string AppChoices::stream_serials(bool upmixed) const {
    std::string lines;
    for (const auto& [serial, choice] : by_serial_) {
        lines += choice == upmixed ? serial + '\n' : "";
    }
    return lines;
}

}  // namespace upmix::daemon
