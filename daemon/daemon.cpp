#include "daemon/daemon.hpp"

#include <csignal>
#include <span>
#include <tuple>

#include "base/memory.hpp"
#include "daemon/bus/service.hpp"
#include "daemon/control.hpp"
#include "daemon/status_log.hpp"
#include "daemon/system/instance_lock.hpp"
#include "daemon/system/real_time_limit.hpp"
#include "daemon/system/service_manager.hpp"
#include "dsp/voice/voice_weights.hpp"

namespace upmix::daemon {
namespace {

/// A server that takes longer to show the node does not hold up the session's start.
constexpr std::chrono::seconds start_timeout{2};
/// Nor do a config file and its last good copy that both take longer to read.
constexpr std::chrono::seconds config_timeout{4};

/// Joins the parts. All of them run on the one loop, but for the engine and the reading of files.
class Daemon {
public:
    explicit Daemon(Configuration configuration)
        : control_(loop_, std::move(configuration), [this] { publish(); }) {}

    void run() {
        Player& player = control_.player();
        std::ignore = loop_.run_until([this] { return control_.configured(); }, config_timeout);
        player.connect();
        // Whoever started the daemon by calling it, or waits for it, then finds the sink.
        std::ignore = loop_.run_until([&] { return player.started(); }, start_timeout);
        bus_.serve();
        ServiceManager::ready();
        loop_.run();
    }

private:
    void reload() {
        ServiceManager::reloading();
        control_.reload([](const std::exception_ptr&) { ServiceManager::ready(); });
    }

    void stop() {
        ServiceManager::stopping();
        control_.player().stop([this] { loop_.quit(); });
    }

    void publish() {
        const std::string problem = control_.config_error().empty()
                                        ? control_.player().status().output_error
                                        : control_.config_error();
        service_manager_.describe(control_.player().status().summary() +
                                  (problem.empty() ? "" : "; ") + problem);
        status_log_.update();
        bus_.announce();
    }

    pw::Loop loop_;
    pw::SignalWatch terminate_{loop_, SIGTERM, [this] { stop(); }};
    pw::SignalWatch interrupt_{loop_, SIGINT, [this] { stop(); }};
    pw::SignalWatch hang_up_{loop_, SIGHUP, [this] { reload(); }};
    ServiceManager service_manager_{loop_};
    Control control_;
    StatusLog status_log_{loop_, control_};
    BusService bus_{loop_, control_};
};

}  // namespace

void run_daemon(Configuration configuration) {
    std::signal(SIGPIPE, SIG_IGN);  // Losing the log's reader must not stop the sound.
    keep_large_buffers_sparse();
    std::ignore = voice::Weights::built_in();  // The network reads only this unpacked copy.
    release_constants(std::as_bytes(voice::weights_file()));
    forgo_real_time_without_budget();
    lock_instance();
    Daemon(std::move(configuration)).run();
}

}  // namespace upmix::daemon
