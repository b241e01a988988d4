#include "daemon/bus/service.hpp"

#include <fcntl.h>

#include <system_error>

#include "bus/upmixd.hpp"
#include "daemon/bus/interface.hpp"
#include "daemon/offer/headphone_offer.hpp"
#include "daemon/system/instance_lock.hpp"
#include "daemon/system/log.hpp"

namespace upmix::daemon {
namespace {

/// A flood of calls yields to the rest of the loop after this many.
constexpr int calls_per_turn = 16;

}  // namespace

struct BusService::Session {
    Session(pw::Loop& loop, Control& control, pw::Handler sent)
        : interface(loop, bus, control, sent), offer(loop, bus, control, std::move(sent)) {}

    bus::Bus bus;
    BusInterface interface;
    HeadphoneOffer offer;
    std::optional<pw::DescriptorWatch> watch;  ///< Set while it serves.
};

BusService::BusService(pw::Loop& loop, Control& control)
    : loop_(loop), control_(control), process_soon_(loop, [this] { process(); }) {
    try {
        join();
    } catch (const std::system_error& error) {
        wait_for_bus("no session bus: " + error.code().message());
    }
}

BusService::~BusService() = default;

void BusService::join() {
    auto session = std::make_unique<Session>(loop_, control_, [this] { process_soon_.raise(); });
    if (!session->bus.request_name(bus::upmixd.name)) {
        throw AlreadyRunning();
    }
    session_ = std::move(session);
}

void BusService::serve() {
    if (session_) {
        // A copy, as sd-bus closes its own as soon as the bus hangs up.
        const int descriptor = fcntl(session_->bus.descriptor(), F_DUPFD_CLOEXEC, 0);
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
    session_->offer.update();
    if (session_->bus.has_work()) {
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
    bool more = true;
    try {
        for (int call = 0; call < calls_per_turn && more; ++call) {
            more = session_->bus.process();
        }
    } catch (const std::system_error&) {
        session_.reset();
        wait_for_bus("lost the session bus");
        rejoin();  // It may be back already.
        return;
    }
    session_->watch->also_when_writable(session_->bus.wants_to_write());
    if (more) {
        process_soon_.raise();
    }
}

void BusService::wait_for_bus(const std::string& why) {
    log(Severity::warning, why + "; the audio runs, but the upmix command cannot reach it");
    try {
        if (const std::string path = bus::socket_path(); !path.empty()) {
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
