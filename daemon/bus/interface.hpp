#pragma once

#include <memory>
#include <string>
#include <vector>

#include "bus/object.hpp"
#include "daemon/control.hpp"

namespace upmix::daemon {

/// The object that `systemd/org.upmixd.Upmix1.xml` describes.
class BusInterface {
public:
    /// Serves `control` on `bus`. `sent` is called after sending a reply that was put off. Throws
    /// `std::system_error`.
    BusInterface(pw::Loop& loop, const bus::Bus& bus, Control& control, pw::Handler sent);

    /// Sends signals for what has changed since the last call. Throws `std::system_error`.
    void announce();

private:
    [[nodiscard]] std::vector<bus::Method> methods();
    /// Puts off the answer to `call`. The result sends the error that it is given, or else passes
    /// the reply to `succeed`.
    [[nodiscard]] Control::Done defer(bus::Message& call, bus::Message reply,
                                      std::function<void(bus::Message)> succeed);
    /// Holds a reply back until the change is in force, so that the caller finds it in the status.
    void confirm(bus::Message reply);
    void send_confirmations() noexcept;

    bus::Bus bus_;
    Control& control_;
    std::shared_ptr<const pw::Handler> sent_;  ///< A deferred answer holds it weakly.
    std::vector<bus::Message> confirmations_;
    pw::Timer confirmation_deadline_;

    // As last announced.
    Settings settings_;
    Status status_;
    std::string config_file_;
    std::string config_error_;

    bus::Object object_;
};

}  // namespace upmix::daemon
