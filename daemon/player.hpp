#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <set>

#include "config/configuration.hpp"
#include "daemon/desktop/desktop.hpp"
#include "daemon/status.hpp"
#include "daemon/system/file_queue.hpp"
#include "daemon/system/real_time_limit.hpp"
#include "daemon/system/source_watch.hpp"
#include "engine/live_engine.hpp"
#include "pipewire/connection.hpp"
#include "pipewire/node.hpp"

namespace upmix::daemon {

/// Carries out what `Desktop` decides, on the server, the node and the engine.
///
/// Every event leads to the one `update`, so nothing is destroyed inside one of PipeWire's
/// callbacks.
class Player {
public:
    /// `updated` is called whenever `settings` or `status` may have changed.
    Player(pw::Loop& loop, const Configuration& configuration, pw::Handler updated);

    /// Connects, or starts to wait for a server.
    void connect();
    /// The node is in the graph and can play, or there is no server to wait for.
    [[nodiscard]] bool started() const;
    /// Call it after the configuration has changed.
    void reconfigure();
    /// Lets the next `reconfigure` notice a new or mended file.
    void revalidate_files() noexcept { engine_.revalidate_files(); }
    /// As `revalidate_files`, but a file that seems half saved is taken at once.
    void reload_files() noexcept { engine_.reload_files(); }
    /// The pose holds for a moment, so a tracker that dies leaves the speakers in front.
    void turn_head(const HeadPose& pose);
    /// Switches an app on or off. Throws `InputError` if `stream` is no app's.
    void route(pw::ObjectId stream, bool upmixed);
    /// Calls `done` once all that has been decided so far would outlast a crash.
    void when_saved(FileQueue::Done done);
    /// Fades out, and then calls `stopped`.
    void stop(pw::Handler stopped);

    /// Those in force for the present device.
    [[nodiscard]] const Settings& settings() const noexcept { return settings_; }
    [[nodiscard]] const Status& status() const noexcept { return status_; }
    /// The status does not yet show the last change of settings.
    [[nodiscard]] bool building() const noexcept { return awaits_link_ || engine_.building(); }
    [[nodiscard]] const Meters& meters() const noexcept { return engine_.callback().meters(); }
    [[nodiscard]] bool is_real_time() const noexcept { return context_.is_real_time(); }

private:
    void update() { update({Clock::now()}); }
    void update(Step step);
    void resolve_settings();
    void open_connection();
    void disconnect();
    [[nodiscard]] const pw::Graph& graph() const noexcept;
    [[nodiscard]] Situation observe() const;
    void perform(const Action& action);
    /// Gives the node the plan's shape, with a fade either side, and runs the engine in it.
    void follow_shape(const NodePlan& plan, Step& step);
    /// Starts a fade if one is needed. True once nothing can be heard.
    [[nodiscard]] bool fall_silent(Step& step);
    void take_shape(const NodePlan& plan);
    void open_app_inlets(const AppPlan& plan);
    void run_engine(const NodePlan& plan, Step& step);
    void adjust_node(const NodePlan& plan, Step& step);
    void refresh_state(const NodePlan& plan);

    const Configuration& configuration_;
    pw::Handler updated_;
    pw::Handler stopped_;  ///< Set once `stop` was called.

    Settings settings_;
    AppRules app_rules_;
    std::string settings_device_;  ///< The device that they were resolved for.
    Status status_;
    std::string engine_problem_;
    pw::NodeShape shape_;           ///< Of `node_`.
    std::set<pw::ObjectId> ports_;  ///< Its ports, when last seen.
    bool awaits_link_ = false;      ///< A new output must not fade in before it can be heard.
    Deadline fade_;  ///< Set from the start of a fade to silence until it is acted on.
    Deadline pose_;  ///< Set while the head is tracked.
    std::chrono::milliseconds reconnect_interval_;

    pw::Event wake_;
    pw::Timer next_step_;
    pw::Timer reconnect_;
    SourceWatch equaliser_watch_;
    FileQueue saving_;

    Desktop desktop_;
    LiveEngine engine_;
    RealTimeLimit time_limit_;
    pw::Context context_;
    std::optional<pw::Connection> connection_;
    std::unique_ptr<pw::Node> node_;
};

}  // namespace upmix::daemon
