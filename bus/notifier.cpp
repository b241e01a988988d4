#include "bus/notifier.hpp"

#include <systemd/sd-bus.h>

#include <list>
#include <optional>
#include <system_error>
#include <utility>

namespace upmix::bus {
namespace {

constexpr Address notifications{"org.freedesktop.Notifications", "/org/freedesktop/Notifications",
                                "org.freedesktop.Notifications"};
constexpr const char* button_signals =
    "type='signal',sender='org.freedesktop.Notifications',"
    "interface='org.freedesktop.Notifications',member='ActionInvoked'";
constexpr const char* server_signals =
    "type='signal',sender='org.freedesktop.DBus',interface='org.freedesktop.DBus',"
    "member='NameOwnerChanged',arg0='org.freedesktop.Notifications'";

constexpr const char* app_name = "Upmix";
constexpr const char* desktop_entry = "org.upmixd.Upmix";
constexpr const char* app_icon = "audio-headphones";
constexpr std::int32_t never_expires = 0;
constexpr std::int32_t usual_expiry = -1;

/// Servers read a body as markup, and a summary as it is.
std::string escaped_markup(std::string_view text) {
    std::string escaped;
    for (const char c : text) {
        escaped += c == '&' ? "&amp;" : c == '<' ? "&lt;" : c == '>' ? "&gt;" : std::string(1, c);
    }
    return escaped;
}

}  // namespace

struct Notifier::State {
    /// A callback is not called once its slot has gone.
    using Slot = std::unique_ptr<sd_bus_slot, decltype(&sd_bus_slot_unref)>;

    struct Shown {
        std::string server;  ///< Its unique name.
        std::uint32_t id;

        bool operator==(const Shown&) const = default;
    };

    template <auto Member>
    static int deliver(sd_bus_message* received, void* self, sd_bus_error* /*error*/) noexcept {
        try {
            Message message = Message::share(received);
            (static_cast<State*>(self)->*Member)(message);
        } catch (const std::exception&) {
            return 0;  // A server that breaks the protocol is as good as none.
        }
        return 0;
    }

    void listen(const char* rule, sd_bus_message_handler_t callback) {
        // Without a handler for its answer, a refused rule would close the connection.
        const auto ignore = [](sd_bus_message*, void*, sd_bus_error*) { return 0; };
        sd_bus_slot* slot = nullptr;
        check(sd_bus_add_match_async(bus.get(), &slot, rule, callback, ignore, this));
        matches.emplace_back(slot, sd_bus_slot_unref);
    }

    void close(const Shown& which) const {
        const Address server{which.server.c_str(), notifications.path, notifications.interface};
        bus.new_call(server, "CloseNotification", false).append(which.id).send();
    }

    void take_reply(Message& reply) {
        sd_bus_slot* const call = sd_bus_get_current_slot(bus.get());
        const bool is_wanted = call == awaited;
        awaited = is_wanted ? nullptr : awaited;
        calls.remove_if([call](const Slot& slot) { return slot.get() == call; });
        if (sd_bus_message_is_method_error(reply.get(), nullptr) != 0) {
            return;
        }
        const Shown taken{reply.sender(), reply.take<std::uint32_t>()};
        if (is_wanted) {
            shown = taken;
            handlers.shown();
        } else {
            close(taken);
        }
    }

    void take_button(Message& signal) const {
        if (shown == Shown{signal.sender(), signal.take<std::uint32_t>()}) {
            handlers.pressed(signal.take<std::string>());
        }
    }

    void take_new_owner(Message& signal) const {
        std::string owner;  // After the name and the old owner.
        for (int argument = 0; argument < 3; ++argument) {
            signal.read(owner);
        }
        if (!owner.empty()) {
            handlers.server_started();
        }
    }

    Bus bus;
    Handlers handlers;
    std::list<Slot> matches{};
    std::list<Slot> calls{};         ///< To `Notify`, with no reply yet.
    sd_bus_slot* awaited = nullptr;  ///< The one of them that has not been withdrawn.
    std::optional<Shown> shown{};
};

Notifier::Notifier(Bus bus, Handlers handlers)
    : state_(std::make_unique<State>(State{std::move(bus), std::move(handlers)})) {
    state_->listen(button_signals, State::deliver<&State::take_button>);
    state_->listen(server_signals, State::deliver<&State::take_new_owner>);
}

Notifier::~Notifier() {
    try {
        withdraw();
    } catch (const std::system_error&) {
        return;  // The bus has gone, and the notification with it.
    }
}

void Notifier::show(const Notification& notification) {
    withdraw();
    std::vector<std::string> actions;
    for (const auto& [key, label] : notification.buttons) {
        actions.insert(actions.end(), {key, label});
    }
    constexpr std::uint32_t replaces_none = 0;
    Message call = state_->bus.new_call(notifications, "Notify", false);
    call.append(app_name).append(replaces_none).append(app_icon).append(notification.summary);
    call.append(escaped_markup(notification.body)).append(actions);
    call.append_dictionary([&] { call.append_entry("desktop-entry", std::string(desktop_entry)); });
    check(sd_bus_message_append(call.get(), "i", actions.empty() ? usual_expiry : never_expires));
    check(sd_bus_call_async(state_->bus.get(), &state_->awaited, call.get(),
                            State::deliver<&State::take_reply>, state_.get(), 0));
    state_->calls.emplace_back(state_->awaited, sd_bus_slot_unref);
}

void Notifier::withdraw() {
    state_->awaited = nullptr;
    if (const std::optional<State::Shown> shown = std::exchange(state_->shown, std::nullopt)) {
        state_->close(*shown);
    }
}

}  // namespace upmix::bus
