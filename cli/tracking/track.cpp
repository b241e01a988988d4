#include "cli/tracking/track.hpp"

#include <fmt/format.h>
#include <poll.h>

#include <array>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <stdexcept>
#include <utility>

#include "base/text.hpp"
#include "cli/control/keyboard.hpp"
#include "cli/exit_status.hpp"
#include "cli/tracking/pose_socket.hpp"
#include "client/client.hpp"
#include "dsp/headphones/rotation.hpp"

namespace upmix::cli {
namespace {

using TrackClock = std::chrono::steady_clock;

/// Some trackers send only while the head moves. The last pose is repeated for this long.
constexpr std::chrono::seconds tracker_patience{5};
constexpr int pose_repeat_ms = 250;

volatile std::sig_atomic_t recentre_signalled = 0;

/// Tells the daemon where the head points, and the user when that stops or starts to work.
class PoseRelay {
public:
    void take(const HeadPose& pose) noexcept {
        pose_ = pose;
        heard_ = TrackClock::now();
    }

    void recentre() {
        if (pose_) {
            ahead_ = Rotation(*pose_);
            announce("Recentred");
        }
    }

    void send() {
        if (!pose_) {
            return;
        }
        if (TrackClock::now() - heard_ > tracker_patience) {
            pose_.reset();
            report("The tracker is silent, so the speakers turn with the head again");
            return;
        }
        try {
            daemon_.set_head_pose(ahead_.relative(*pose_));
            report("Tracking");
        } catch (const std::runtime_error& error) {
            report(error.what());  // It may be restarting.
        }
    }

    static void announce(const std::string& news) {
        fmt::print("{}\n", printable(news));
        std::fflush(stdout);
    }

private:
    void report(const std::string& state) {
        if (std::exchange(state_, state) != state) {
            announce(state);
        }
    }

    DaemonClient daemon_ = DaemonClient::connect();
    Rotation ahead_{HeadPose{}};
    std::optional<HeadPose> pose_;
    TrackClock::time_point heard_;
    std::string state_;
};

}  // namespace

int track(const TrackOptions& options) {
    check_range("--port", options.port, 0, UINT16_MAX);
    const PoseSocket socket(options.address, options.port);
    if (const std::string layout = DaemonClient::connect().status().layout;
        layout != "headphones") {
        fmt::print(stderr, "upmix: the layout is {}; tracking acts only while it is headphones\n",
                   printable(layout));
    }
    PoseRelay relay;
    const Keyboard keyboard;
    std::signal(SIGUSR1, [](int) { recentre_signalled = 1; });
    PoseRelay::announce(fmt::format("Listening on {} port {}{}", options.address, socket.port(),
                                    keyboard.descriptor() < 0 ? "" : "; c recentres, q ends"));
    while (!Keyboard::asked_to_end()) {
        std::array<pollfd, 2> inputs{
            {{socket.descriptor(), POLLIN, 0}, {keyboard.descriptor(), POLLIN, 0}}};
        poll(inputs.data(), inputs.size(), pose_repeat_ms);
        if (const std::optional<HeadPose> pose = socket.take_newest()) {
            relay.take(*pose);
        }
        const char key = inputs[1].revents != 0 ? keyboard.take_key() : '\0';
        if (key == 'q') {
            break;
        }
        if (key == 'c' || key == ' ' || key == '\n' || recentre_signalled != 0) {
            recentre_signalled = 0;
            relay.recentre();
        }
        relay.send();
    }
    return exit_done;
}

}  // namespace upmix::cli
