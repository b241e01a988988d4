#include "client/user_service.hpp"

#include <stdexcept>
#include <string>
#include <tuple>
#include <vector>

namespace upmix {
namespace {

constexpr bus::Address manager{"org.freedesktop.systemd1", "/org/freedesktop/systemd1",
                               "org.freedesktop.systemd1.Manager"};

}  // namespace

bus::Message UserService::ask(bus::Message& call) const {
    try {
        return call.call();
    } catch (const std::runtime_error& error) {
        throw std::runtime_error(std::string(unit_) + ": " + error.what());
    }
}

void UserService::reload_units() const {
    bus::Message call = bus_.new_call(manager, "Reload");
    ask(call);
}

std::optional<UserService> UserService::find(const char* unit) {
    try {
        const UserService service(unit);
        if (!service.bus_.has_owner(manager.name)) {
            return std::nullopt;
        }
        service.reload_units();  // The package may have been installed a moment ago.
        std::ignore = service.enabled();
        return service;
    } catch (const std::runtime_error&) {
        return std::nullopt;
    }
}

bool UserService::enabled() const {
    return ask(bus_.new_call(manager, "GetUnitFileState").append(unit_)).take<std::string>() ==
           "enabled";
}

void UserService::enable() const {
    const std::vector<std::string> units{unit_};
    const bool runtime = false;
    const bool force = false;
    ask(bus_.new_call(manager, "EnableUnitFiles").append(units).append(runtime).append(force));
    reload_units();
}

void UserService::disable() const {
    const std::vector<std::string> units{unit_};
    const bool runtime = false;
    ask(bus_.new_call(manager, "DisableUnitFiles").append(units).append(runtime));
    reload_units();
}

void UserService::start() const {
    ask(bus_.new_call(manager, "StartUnit").append(unit_).append("replace"));
}

void UserService::stop() const {
    ask(bus_.new_call(manager, "StopUnit").append(unit_).append("replace"));
}

void UserService::restart() const {
    ask(bus_.new_call(manager, "RestartUnit").append(unit_).append("replace"));
}

bool UserService::running() const {
    const std::vector<std::string> states{"active"};
    const std::vector<std::string> names{unit_};
    bus::Message units =
        ask(bus_.new_call(manager, "ListUnitsByPatterns").append(states).append(names));
    bool listed = false;
    units.read_inside([&] { listed = !units.at_end(); });
    return listed;
}

}  // namespace upmix
