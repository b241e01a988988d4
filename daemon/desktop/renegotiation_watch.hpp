#pragma once

#include <map>
#include <string>

#include "daemon/desktop/step.hpp"

namespace upmix::daemon {

/// Forcing the graph's rate or quantum suspends every node, and each link is negotiated again. An
/// app that is started in the middle of that, as OpenAL always is, and is then suspended again, can
/// go on running with no sound. Nothing in the graph shows that. It happens without the upmixer
/// too, but a link to another client takes longer, which makes it likelier.
///
/// So this starts the apps that play again, once the graph is at rest.
class RenegotiationWatch {
public:
    void update(const pw::Graph& graph, Step& step);

private:
    struct App {
        unsigned suspensions = 0;
        Clock::time_point last_playing;
    };

    std::map<std::string, App> apps_;  ///< Those that have just played, by serial.
    Deadline at_rest_;
    Deadline relinked_;
};

/// Pauses and starts each app that plays through the upmixer.
void restart_apps(const pw::Graph& graph, Step& step);

}  // namespace upmix::daemon
