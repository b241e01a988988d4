#pragma once

#include <chrono>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>

#include "daemon/desktop/app_choices.hpp"
#include "daemon/desktop/app_inlets.hpp"
#include "daemon/desktop/codec_choice.hpp"
#include "daemon/desktop/default_sink.hpp"
#include "daemon/desktop/device_claim.hpp"
#include "daemon/desktop/link_watch.hpp"
#include "daemon/desktop/other_devices.hpp"
#include "daemon/desktop/output_plan.hpp"
#include "daemon/desktop/renegotiation_watch.hpp"
#include "daemon/desktop/saved_state.hpp"
#include "daemon/desktop/stream_sorter.hpp"
#include "daemon/desktop/target_tracker.hpp"
#include "daemon/desktop/volume_link.hpp"
#include "daemon/desktop/watchdog.hpp"

namespace upmix::daemon {

/// How the node should be.
struct NodePlan {
    SpeakerSet speakers;
    pw::NodeShape shape;
    AppPlan apps{};
    pw::Properties sink_properties{};
    std::set<pw::PortPair> links{};  ///< From the present output to its devices.
    bool keep_running = false;
    VolumeLink::Faders faders{};

    std::string problem{};        ///< Why the output is not as the settings ask, or empty.
    std::string fault{};          ///< Why no sound gets through the upmixer, or empty.
    std::string device_holder{};  ///< The app that has the device to itself, or empty.
};

/// All the policies together: a function from the situation and the time to a plan and actions.
/// It does no input or output, so tests can put events to it in any order.
class Desktop {
public:
    Desktop(SavedState saved, CodecChoice::EncoderLoader load_encoder);

    /// The first half of a step. The settings of the second depend on the device.
    void follow_device(const Situation& situation, Step& step);
    [[nodiscard]] NodePlan plan(const Situation& situation, Step& step);

    /// `upmix route`.
    void route(const Situation& situation, const pw::Graph::Node& stream, bool upmixed, Step& step);
    /// Starts to hand the apps over, as the daemon is about to exit.
    void leave(Step& step);
    /// Nothing is left to wait for, but a fade to silence.
    [[nodiscard]] bool has_left(const Situation& situation, Step& step) const;

    /// Empty until there has been one.
    [[nodiscard]] const std::string& device() const noexcept { return target_.device(); }
    /// The name by which the config file's sections know it.
    [[nodiscard]] std::string section() const { return target_.section(); }
    [[nodiscard]] bool is_stereo_headphones() const {
        return Destination{target_.ports(), target_.is_headphones()}.is_stereo_headphones();
    }

private:
    void note_integration(const pw::Graph& graph, Step& step);
    [[nodiscard]] bool before_device(const Settings& settings) const noexcept;
    [[nodiscard]] bool takes_default(const Situation& situation) const noexcept;
    /// The sinks are to go, or to be gone.
    [[nodiscard]] bool withdraws(Step& step) const noexcept;
    [[nodiscard]] SpeakerSet plan_speakers(const Situation& situation, const pw::Fader& volume,
                                           Step& step);
    [[nodiscard]] pw::Outlet plan_outlet(const Situation& situation,
                                         const SpeakerSet& speakers) const;
    [[nodiscard]] pw::NodeShape plan_shape(const Situation& situation, const SpeakerSet& speakers,
                                           Step& step);
    /// Fills in the plan's apps and the properties of its sinks.
    void route_streams(const Situation& situation, NodePlan& plan, Step& step);
    void cover_for_attenuation(const Situation& situation, const NodePlan& plan, Step& step);
    void close_drained_sinks(const Situation& situation, Step& step);

    Integration integration_ = Integration::none;
    Deadline lesser_integration_;
    Deadline draining_;
    std::map<pw::ObjectId, Deadline> unused_sinks_;
    Deadline returning_;
    Deadline leaving_;
    Deadline leaving_bitstream_;
    std::optional<SpeakerSet> set_;  ///< As of the last settled graph.
    std::set<pw::PortPair> links_;
    unsigned rescans_ = 0;
    std::string smart_filter_order_;

    TargetTracker target_;
    CodecChoice codec_;
    DeviceClaim claim_;
    BorrowedDefault borrowed_default_;
    DefaultReminder default_reminder_;
    AppChoices choices_;
    AppInlets app_inlets_;
    ClientUpmixSwitch client_upmix_;
    LinkWatch link_watch_;
    RenegotiationWatch renegotiation_watch_;
    VolumeLink volume_;
    OtherDevices other_devices_;
    Watchdog watchdog_;
};

}  // namespace upmix::daemon
