#include "client/user_service.hpp"

#include <stdexcept>
#include <string>
#include <tuple>
#include <vector>

namespace upmix {
namespace {

constexpr bus::Address manager{"org.freedesktop.systemd1", "/org/freedesktop/systemd1",
                               "org.freedesktop.systemd1.Manager"};
constexpr const char* unit = "upmixd.service";

bus::Message ask_systemd(bus::Message& call) {
    try {
        return call.call();
    } catch (const std::runtime_error& error) {
        throw std::runtime_error(std::string(unit) + ": " + error.what());
    }
}

void reload_units(const bus::Bus& bus) {
    bus::Message call = bus.new_call(manager, "Reload");
    ask_systemd(call);
}

}  // namespace

std::optional<UserService> UserService::find() {
    try {
        const UserService service;
        if (!service.bus_.has_owner(manager.name)) {
            return std::nullopt;
        }
        reload_units(service.bus_);  // The package may have been installed a moment ago.
        std::ignore = service.enabled();
        return service;
    } catch (const std::runtime_error&) {
        return std::nullopt;
    }
}

bool UserService::enabled() const {
    return ask_systemd(bus_.new_call(manager, "GetUnitFileState").append(unit))
               .take<std::string>() == "enabled";
}

void UserService::enable() const {
    const std::vector<std::string> units{unit};
    const bool runtime = false;
    const bool force = false;
    ask_systemd(
        bus_.new_call(manager, "EnableUnitFiles").append(units).append(runtime).append(force));
    reload_units(bus_);
}

void UserService::disable() const {
    const std::vector<std::string> units{unit};
    const bool runtime = false;
    ask_systemd(bus_.new_call(manager, "DisableUnitFiles").append(units).append(runtime));
    reload_units(bus_);
}

void UserService::start() const {
    ask_systemd(bus_.new_call(manager, "StartUnit").append(unit).append("replace"));
}

void UserService::stop() const {
    ask_systemd(bus_.new_call(manager, "StopUnit").append(unit).append("replace"));
}

}  // namespace upmix
