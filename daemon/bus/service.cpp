#include "daemon/bus/service.hpp"

#include <fcntl.h>
#include <poll.h>

#include <cerrno>
#include <cstdlib>
#include <system_error>

#include "daemon/bus/interface.hpp"
#include "daemon/bus/message.hpp"
#include "daemon/system/instance_lock.hpp"
#include "daemon/system/log.hpp"

namespace upmix::daemon {
namespace {

/// A flood of calls yields to the rest of the loop after this many.
constexpr int calls_per_turn = 16;

std::unique_ptr<sd_bus, Unreference> open_session_bus() {
    sd_bus* bus = nullptr;
    check_bus(sd_bus_open_user(&bus));
    return std::unique_ptr<sd_bus, Unreference>(bus);
}

/// Empty if the address names no file. Such a bus never returns at the same address.
std::string bus_socket_path() {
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

}  // namespace

struct BusService::Session {
    explicit Session(Control& control) : interface(bus.get(), control) {}

    std::unique_ptr<sd_bus, Unreference> bus = open_session_bus();
    BusInterface interface;
    std::optional<DescriptorWatch> watch;  ///< Set while it serves.
};

BusService::BusService(Loop& loop, Control& control)
    : loop_(loop), control_(control), process_soon_(loop, [this] { process(); }) {
    try {
        join();
    } catch (const std::system_error& error) {
        wait_for_bus("no session bus: " + error.code().message());
    }
}

BusService::~BusService() = default;

void BusService::join() {
    auto session = std::make_unique<Session>(control_);
    const int result = sd_bus_request_name(session->bus.get(), bus_name, 0);
    if (result == -EEXIST) {
        throw AlreadyRunning();
    }
    check_bus(result);
    session_ = std::move(session);
}

void BusService::serve() {
    if (session_) {
        // A copy, as sd-bus closes its own as soon as the bus hangs up.
        const int descriptor = fcntl(sd_bus_get_fd(session_->bus.get()), F_DUPFD_CLOEXEC, 0);
        session_->watch.emplace(loop_, descriptor, [this] { process_soon_.raise(); });
        process_soon_.raise();
    }
}

void BusService::announce() {
    if (!session_) {
        return;
    }
    try {
        session_->interface.announce();
    } catch (const std::system_error&) {
        // The bus has gone or is stuck. `process` finds out which.
    }
    if (sd_bus_get_events(session_->bus.get()) != POLLIN) {
        process_soon_.raise();
    }
}

void BusService::process() {
    if (!session_) {
        return;
    }
    socket_watch_.reset();
    if (!session_->watch) {
        return;
    }
    sd_bus* bus = session_->bus.get();
    int result = 1;
    for (int call = 0; call < calls_per_turn && result > 0; ++call) {
        result = sd_bus_process(bus, nullptr);
    }
    if (result < 0 || sd_bus_is_open(bus) <= 0) {
        session_.reset();
        wait_for_bus("lost the session bus");
        rejoin();  // It may be back already.
        return;
    }
    session_->watch->also_when_writable((sd_bus_get_events(bus) & POLLOUT) != 0);
    if (result > 0) {
        process_soon_.raise();
    }
}

void BusService::wait_for_bus(const std::string& why) {
    log(Severity::warning, why + "; the audio runs, but the upmix command cannot reach it");
    try {
        if (const std::string path = bus_socket_path(); !path.empty()) {
            socket_watch_.emplace(loop_, std::vector{path}, [this] { rejoin(); });
        }
    } catch (const std::system_error& error) {
        log(Severity::warning, error.what());
    }
}

void BusService::rejoin() {
    if (session_) {
        return;
    }
    try {
        join();
        serve();
        log(Severity::info, "joined the session bus");
    } catch (const AlreadyRunning&) {
        log(Severity::warning, "another upmixd has taken the name on the session bus");
    } catch (const std::system_error&) {
        // Not back yet. The watch stays.
    }
}

}  // namespace upmix::daemon
