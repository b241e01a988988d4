#pragma once

#include <array>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "daemon/desktop/situation.hpp"
#include "daemon/desktop/step.hpp"

namespace upmix::daemon {

[[nodiscard]] AppIdentity identity_of(const pw::Graph::Node& stream);

/// What it takes to give apps their own sound.
struct AppPlan {
    std::vector<pw::AppInlet> inlets{};
    AppInputs inputs{};  ///< The engine's, for those inlets.
    pw::Gates gates{};
    /// By serial, the inlet of each stream that has one of the rules' `telltale_words` or an inlet
    /// of its own. None is a shared one. A stream is missing while its inlet is not ready.
    std::map<std::string, std::optional<pw::Inlet>> routes{};
};

/// Gives each app that has settings of its own an inlet of its own, for as long as it has a stream.
/// Calls share two, one for mono and one for stereo.
///
/// An inlet belongs to an app and not to its settings. So when those change, only the path behind
/// it does, and no stream has to move.
class AppInlets {
public:
    /// Whether the rules send a stream to the upmixer.
    using Comes = std::function<bool(const pw::Graph::Node&)>;

    /// `streams_wait` is whether the session manager holds a stream back until its inlet is ready.
    /// If not, those of the calls stand ready, as an alert could be over before a new one was.
    [[nodiscard]] AppPlan update(const Situation& situation, const Comes& comes, bool streams_wait,
                                 Step& step);

private:
    struct Slot {
        std::optional<AppIdentity> app;  ///< None for the calls.
        pw::Inlet inlet;
        Deadline starting{};
        Deadline unused{};
        bool has_path = false;  ///< From its first stream until a while after its last.
    };
    struct Stream {
        Clock::time_point first_seen;
        std::optional<std::size_t> slot{};  ///< Where it belongs. None is a shared inlet.
        bool routed = false;                ///< `route` has been decided.
        std::optional<std::size_t> route{};
        bool crowded_out = false;
        Deadline linked{};

        // While it is moved in mid-sound.
        Deadline fading{};
        Deadline moving{};
    };

    [[nodiscard]] std::optional<std::size_t> choose_slot(const Situation& situation,
                                                         const pw::Graph::Node& node,
                                                         Stream& stream, Step& step);
    /// Gives the slot of those with this many channels.
    std::size_t open_for_calls(const Situation& situation, std::uint32_t channels);
    [[nodiscard]] bool is_ready(const Situation& situation, std::size_t slot, Step& step);
    [[nodiscard]] static bool is_starting(const pw::Graph& graph, pw::ObjectId id, Stream& stream,
                                          Step& step);
    void hand_over(const Situation& situation, const pw::Graph::Node& node, Stream& stream,
                   pw::Gates& gates, Step& step);
    void free_unused_slots(const Situation& situation, bool keeps_calls, Step& step);
    void describe(const Situation& situation, AppPlan& plan) const;

    std::array<std::optional<Slot>, app_slot_count> slots_;
    std::map<std::string, Stream> streams_;  ///< By serial.
};

}  // namespace upmix::daemon
