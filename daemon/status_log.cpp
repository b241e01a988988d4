#include "daemon/status_log.hpp"

#include <fmt/format.h>

#include <utility>

#include "daemon/system/log.hpp"

namespace upmix::daemon {
namespace {

/// Connecting and relinking pass through states that are no news. A state must last this long.
constexpr std::chrono::milliseconds news_delay{200};
/// At the start of a session, the daemon is up before the sound cards are.
constexpr std::chrono::seconds bad_news_delay{3};

/// Empty for a state that is only on the way to another.
std::string describe_output(const Status& status, const Settings& settings) {
    if (status.connecting) {
        return {};
    }
    if (status.state == State::no_server) {
        return "no PipeWire server; waiting for one";
    }
    if (settings.node_mode == NodeMode::filter) {
        return fmt::format("the filter \"{}\" turns {} into {}; link its ports by hand",
                           pw::sink_name, status.input->name, status.output->name);
    }
    if (!status.device_holder.empty()) {
        return status.device_holder + " has the device to itself; waiting for it to finish";
    }
    if (status.target.empty()) {
        return !status.managed        ? "no session manager; waiting for WirePlumber"
               : !status.has_speakers ? "no speakers to play to; waiting for some"
                                      : "";
    }
    return fmt::format("the sink \"{}\" plays to {} as {}{}, at {} Hz and {:.1f} ms late",
                       pw::sink_name, status.target, status.output->name,
                       status.encoded ? " in AC-3" : "", status.sample_rate, status.latency_ms());
}

}  // namespace

StatusLog::StatusLog(pw::Loop& loop, const Control& control)
    : control_(control), settled_(loop, [this] { log_output(); }) {}

void StatusLog::update() {
    const Status& status = control_.player().status();
    if (config_error_ != control_.config_error()) {
        config_error_ = control_.config_error();
        if (config_error_.empty()) {
            log(Severity::info, control_.config_file() + ": no error any more");
        } else {
            log(Severity::error, config_error_);
        }
    }
    if (std::exchange(overloaded_, status.overloaded) && !status.overloaded) {
        log(Severity::info, "upmixing again after the overload");
    }
    if (output_error_ != status.output_error) {
        output_error_ = status.output_error;
        if (!output_error_.empty() && status.fault.empty()) {  // The watchdog logs its own.
            log(Severity::warning, output_error_);
        }
    }
    std::string output = describe_output(status, control_.player().settings());
    if (output != output_) {
        output_ = std::move(output);
        settled_.once(status.target.empty() ? bad_news_delay : news_delay);
    }
}

void StatusLog::log_output() {
    if (!output_.empty() && output_ != logged_output_) {
        logged_output_ = output_;
        log(Severity::info, output_);
    }
}

}  // namespace upmix::daemon
