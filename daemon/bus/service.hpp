#pragma once

#include <memory>
#include <optional>

#include "daemon/control.hpp"
#include "daemon/system/path_watch.hpp"

namespace upmix::daemon {

/// The daemon's place on the session bus. The audio never depends on it: with no bus it waits for
/// the bus's socket to appear, and joins then.
class BusService {
public:
    /// Takes the name, but answers no call until `serve`. Throws `AlreadyRunning`.
    BusService(pw::Loop& loop, Control& control);
    ~BusService();

    void serve();
    /// Signals what has changed, and offers virtual surround on new headphones.
    void announce();

private:
    struct Session;

    void join();
    void rejoin();
    void wait_for_bus(const std::string& why);
    void process();

    pw::Loop& loop_;
    Control& control_;
    pw::Event process_soon_;
    std::unique_ptr<Session> session_;
    std::optional<PathWatch> socket_watch_;
};

}  // namespace upmix::daemon
