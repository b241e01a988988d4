#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "bus/bus.hpp"

namespace upmix::bus {

/// All of it is plain text.
struct Notification {
    struct Button {
        std::string key;
        std::string label;
    };

    std::string summary;
    std::string body;
    std::vector<Button> buttons{};  ///< With any, it stays until it is answered or closed.
};

/// Shows desktop notifications, one at a time. It never waits for their server, and never starts
/// one. The handlers are called from `Bus::process`. Members throw what `check` throws.
class Notifier {
public:
    struct Handlers {
        /// The server has taken the last notification. Without a server, nothing is called.
        std::function<void()> shown;
        std::function<void(const std::string& key)> pressed;
        /// A server has started, which shows nothing of an earlier one's.
        std::function<void()> server_started;
    };

    Notifier(Bus bus, Handlers handlers);
    Notifier(const Notifier&) = delete;
    Notifier& operator=(const Notifier&) = delete;
    /// Withdraws the notification, as its buttons would do nothing.
    ~Notifier();

    /// Withdraws the one before.
    void show(const Notification& notification);
    /// No handler is called for it afterwards.
    void withdraw();

private:
    struct State;

    std::unique_ptr<State> state_;
};

}  // namespace upmix::bus
