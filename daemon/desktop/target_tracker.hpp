#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "daemon/desktop/step.hpp"
#include "engine/wiring.hpp"

namespace upmix::daemon {

/// Works out which device the output is for.
///
/// It holds on to a device until there is another, because the output is unlinked for a moment
/// whenever its ports change.
class TargetTracker {
public:
    struct Circumstances {
        /// The stream if it asks for `request`, and otherwise none.
        pw::ObjectId output = pw::no_object;
        bool takes_default = false;  ///< Apps that follow the default device come to the upmixer.
        bool intercepts = false;     ///< So does all else that is bound for the device.
        bool held = false;           ///< It stays with its device whatever the default is.
    };

    explicit TargetTracker(Notes passed_over) : passed_over_(std::move(passed_over)) {}

    /// Takes the value of `output.target`. A new one cancels a move made in a mixer.
    void configure(const std::string& target);
    void update(const pw::Graph& graph, const Circumstances& now, Step& step);
    /// For a filter, which asks for nothing: it is for the device that it was linked to.
    void observe_filter(const pw::Graph& graph, pw::ObjectId filter) {
        adopt(graph, graph.target_of(filter));
    }

    /// The sink to play to. Empty if there is none.
    [[nodiscard]] const std::string& request() const noexcept { return request_; }
    /// Whether that sink has a port for each of `ports`, so that the daemon can link them itself.
    /// It does where it can: no program can pull such links elsewhere, and the session manager does
    /// not count them when a player asks for the device alone.
    [[nodiscard]] bool can_link(const pw::Graph& graph, const Positions& ports) const;
    /// A program is about that pulls in every stream, so the output must keep out of its sight.
    [[nodiscard]] bool must_hide() const noexcept { return !effects_sink_.empty(); }
    /// The device, if `output.target` or a mixer has named it. Otherwise empty.
    [[nodiscard]] std::string named_device() const { return named_ ? request_ : ""; }
    /// The default sink and those after it, if they are filters that belong before the upmixer.
    [[nodiscard]] const std::vector<std::string>& upstream() const noexcept { return upstream_; }
    /// Why `output.target` is not obeyed though it is there, or empty.
    [[nodiscard]] const std::string& problem() const noexcept { return problem_; }
    /// Both are empty until there has been a device.
    [[nodiscard]] const std::string& device() const noexcept { return device_; }
    [[nodiscard]] const Positions& ports() const noexcept { return ports_; }
    [[nodiscard]] bool is_headphones() const noexcept {
        return headphones_ != pw::Graph::Headphones::none;
    }
    /// The name by which the config file's sections know the device.
    [[nodiscard]] std::string section() const;

private:
    using Sink = pw::Graph::Node;

    void note_default(const pw::Graph& graph, Step& step);
    void note_move(const pw::Graph& graph, const Circumstances& now, Step& step);
    [[nodiscard]] const Sink* named_sink(const pw::Graph& graph, bool intercepts);
    [[nodiscard]] const Sink* default_device(const pw::Graph& graph, bool intercepts);
    [[nodiscard]] const Sink* speakers_behind(const pw::Graph& graph, const Sink& filter,
                                              const std::vector<std::string>& was_upstream) const;
    [[nodiscard]] const Sink* best_sink(const pw::Graph& graph) const;
    void adopt(const pw::Graph& graph, const Sink* sink);

    std::string configured_;
    std::optional<std::string> moved_to_;
    std::string named_card_;  ///< The card of the sink that those two name, when last seen.
    bool named_ = false;
    std::string effects_sink_;     ///< Of a program that pulls in every stream.
    std::string configured_sink_;  ///< The user's choice of default, when last seen.
    std::vector<std::string> upstream_;

    /// The cards that were there, and were not the default, when the upmixer became the default.
    Notes passed_over_;
    std::string last_default_;  ///< Empty while the upmixer is the user's choice.

    std::string request_;
    std::string problem_;
    std::string device_;
    Positions ports_;
    pw::Graph::Headphones headphones_ = pw::Graph::Headphones::none;
};

}  // namespace upmix::daemon
