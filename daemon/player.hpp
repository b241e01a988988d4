#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "config/configuration.hpp"
#include "daemon/guest_list.hpp"
#include "daemon/pipewire/node.hpp"
#include "daemon/status.hpp"
#include "daemon/target_tracker.hpp"
#include "engine/callback.hpp"
#include "engine/hrir_cache.hpp"

namespace upmix::daemon {

/// Keeps the node and the engine in step with the settings, the server and the device.
///
/// Every event leads to the one `update`, which compares what is with what should be. So the order
/// of events does not matter, and nothing is destroyed inside one of PipeWire's callbacks.
class Player {
public:
    /// `updated` is called whenever `settings` or `status` may have changed.
    Player(Loop& loop, const Configuration& configuration, Handler updated);

    /// Connects, or starts to wait for a server.
    void connect();
    /// The node is in the graph, or there is no server to wait for.
    [[nodiscard]] bool started() const noexcept;
    /// Call it after the configuration has changed.
    void update();
    /// Lets the next `update` notice a new or mended HRTF file.
    void revalidate_files() { hrirs_.revalidate(); }
    /// Fades out, and then calls `stopped`.
    void stop(Handler stopped);

    /// Those in force for the present device.
    [[nodiscard]] const Settings& settings() const noexcept { return settings_; }
    [[nodiscard]] const Status& status() const noexcept { return status_; }
    [[nodiscard]] const Meters& meters() const noexcept { return audio_.meters(); }

private:
    enum class Fade : std::uint8_t { none, running, overdue };

    void disconnect();
    void follow_graph();
    [[nodiscard]] Wiring wanted_wiring() const;
    [[nodiscard]] NodeShape wanted_shape(const Wiring& wiring) const;
    /// Starts a fade if one is needed. True once nothing can be heard.
    [[nodiscard]] bool fall_silent();
    void take_shape(const NodeShape& shape);
    void configure_engine(const Wiring& wiring);
    void refresh_state();

    const Configuration& configuration_;
    Handler updated_;
    Handler stopped_;  ///< Set once `stop` was called.

    Settings settings_;
    Status status_;
    TargetTracker target_;
    GuestList guests_;
    HrirCache hrirs_;
    NodeShape shape_;  ///< Of `node_`.
    Fade fade_ = Fade::none;

    Event wake_;
    Timer reconnect_;
    Timer fade_deadline_;
    AudioCallback audio_;
    Context context_;
    std::optional<Connection> connection_;
    std::unique_ptr<Node> node_;
};

}  // namespace upmix::daemon
