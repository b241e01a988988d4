#include "cli/routing/audio_session.hpp"

#include <algorithm>
#include <stdexcept>

namespace upmix::cli {
namespace {

/// A Bluetooth device can take several seconds to wake.
constexpr std::chrono::seconds patience{15};
/// A daemon that has just started, or changed its ports, is linked within this time.
constexpr std::chrono::seconds relink_time{3};
/// The news that is waited for may be among those that the server has dropped.
constexpr std::chrono::milliseconds reread_interval{500};

}  // namespace

AudioSession::AudioSession() {
    await([] { return true; }, "PipeWire does not answer");
}

void AudioSession::await(const std::function<bool()>& condition, const std::string& failure) {
    pw::Timer reread(loop_, [this] { connection_.reread_metadata(); });
    reread.every(reread_interval);
    const auto is_gone = [this] { return connection_.lost() || connection_.blocked(); };
    const bool met = loop_.run_until(
        [&] { return is_gone() || (connection_.settled() && condition()); }, patience);
    if (connection_.blocked()) {
        throw std::runtime_error("the session manager has gone");
    }
    if (connection_.lost()) {
        throw std::runtime_error("the PipeWire server has gone");
    }
    if (!met) {
        throw std::runtime_error(failure);
    }
}

const Graph::Node& AudioSession::upmix_sink() const {
    if (const Graph::Node* sink = graph().find_sink(pw::sink_name)) {
        return *sink;
    }
    throw std::runtime_error(
        "there is no sink called upmix; upmixd must be running, with node.mode = sink");
}

bool AudioSession::plays_to(const std::string& device) const {
    const Graph::Node* output = graph().find_output();
    return output != nullptr &&
           std::ranges::count(graph().downstream(*output), graph().find_sink(device)) > 0;
}

std::string AudioSession::upmix_target() {
    const Graph::Node* target = nullptr;
    const auto linked = [&] {
        const Graph::Node* output = graph().find_output();
        target = output != nullptr ? graph().target_of(output->id) : nullptr;
        return target != nullptr && connection_.settled();
    };
    return loop_.run_until(linked, relink_time) ? target->name : "";
}

}  // namespace upmix::cli
