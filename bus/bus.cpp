#include "bus/bus.hpp"

#include <poll.h>
#include <systemd/sd-bus.h>

#include <cerrno>
#include <cstdlib>

namespace upmix::bus {

Bus::Bus() {
    sd_bus* bus = nullptr;
    check(sd_bus_open_user(&bus));
    bus_.reset(bus, sd_bus_close_unref);
}

Message Bus::new_call(const Address& to, const char* method, bool auto_start) const {
    sd_bus_message* call = nullptr;
    check(sd_bus_message_new_method_call(get(), &call, to.name, to.path, to.interface, method));
    Message message = Message::adopt(call);
    check(sd_bus_message_set_auto_start(call, auto_start ? 1 : 0));
    return message;
}

Message Bus::new_signal(const Address& from, const char* signal) const {
    sd_bus_message* message = nullptr;
    check(sd_bus_message_new_signal(get(), &message, from.path, from.interface, signal));
    return Message::adopt(message);
}

bool Bus::has_owner(const char* name) const noexcept {
    return sd_bus_get_name_creds(get(), name, 0, nullptr) >= 0;
}

bool Bus::request_name(const char* name) const {
    const int result = sd_bus_request_name(get(), name, 0);
    return result != -EEXIST && check(result) >= 0;
}

int Bus::descriptor() const noexcept {
    return sd_bus_get_fd(get());
}

bool Bus::has_work() const noexcept {
    return sd_bus_get_events(get()) != POLLIN;
}

bool Bus::wants_to_write() const noexcept {
    return (sd_bus_get_events(get()) & POLLOUT) != 0;
}

bool Bus::process() const {
    const bool handled = check(sd_bus_process(get(), nullptr)) > 0;
    check(sd_bus_is_open(get()) > 0 ? 0 : -ENOTCONN);
    return handled;
}

std::string socket_path() {
    const char* address = std::getenv("DBUS_SESSION_BUS_ADDRESS");
    if (address == nullptr) {
        const char* folder = std::getenv("XDG_RUNTIME_DIR");
        return folder == nullptr ? "" : std::string(folder) + "/bus";
    }
    constexpr std::string_view prefix = "unix:path=";
    std::string_view path = address;
    if (!path.starts_with(prefix)) {
        return {};
    }
    path.remove_prefix(prefix.size());
    return std::string(path.substr(0, path.find_first_of(",;")));
}

}  // namespace upmix::bus
