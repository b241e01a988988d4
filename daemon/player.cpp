#include "daemon/player.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <system_error>

#include "base/memory.hpp"
#include "daemon/system/log.hpp"
#include "dsp/timing.hpp"

namespace upmix::daemon {
namespace {

/// Shorter brings the sound back sooner, and wakes the daemon more often while there is no server.
constexpr std::chrono::milliseconds reconnect_interval{250};
/// Longer than any fade. It ends the wait if the graph stalls.
constexpr std::chrono::milliseconds fade_timeout{1000};

}  // namespace

Player::Player(Loop& loop, const Configuration& configuration, Handler updated)
    : configuration_(configuration),
      updated_(std::move(updated)),
      settings_(configuration.resolve()),
      wake_(loop, [this] { update(); }),
      reconnect_(loop, [this] { connect(); }),
      fade_deadline_(loop,
                     [this] {
                         fade_ = Fade::overdue;
                         update();
                     }),
      audio_([this] { wake_.raise(); }),
      context_(loop) {}

void Player::connect() {
    try {
        connection_.emplace(context_, [this] { wake_.raise(); });
    } catch (const std::system_error&) {
        reconnect_.once(reconnect_interval);
    }
    update();
}

bool Player::started() const noexcept {
    return !connection_ || (node_ && connection_->graph().find(node_->output_id()) != nullptr);
}

void Player::stop(Handler stopped) {
    stopped_ = std::move(stopped);
    update();
}

void Player::update() {
    if (audio_.engines().collect()) {
        release_free_memory();
    }
    if (connection_ && (connection_->lost() || (node_ && node_->lost()))) {
        disconnect();
    }
    if (stopped_) {
        if (fall_silent()) {
            stopped_();
        }
        return;
    }

    follow_graph();
    settings_ = configuration_.resolve(target_.device());
    const Wiring wiring = wanted_wiring();
    const NodeShape shape = wanted_shape(wiring);
    const bool misshapen = node_ ? shape != shape_ : connection_ && connection_->settled();
    if (!misshapen || fall_silent()) {
        fade_ = Fade::none;
        fade_deadline_.cancel();
        if (misshapen) {
            take_shape(shape);
        }
        in_separate_heap([&] { configure_engine(wiring); });
        if (node_) {
            node_->report_latency(status_.latency_frames);
        }
    }
    refresh_state();
    updated_();
}

void Player::disconnect() {
    node_.reset();
    connection_.reset();
    guests_ = {};
    audio_.state_changed(false);
    reconnect_.once(reconnect_interval);
}

void Player::follow_graph() {
    const Settings anywhere = configuration_.resolve();
    const bool is_sink = anywhere.node_mode == NodeMode::sink;
    target_.configure(is_sink ? anywhere.output_target : "");
    if (!connection_ || !connection_->settled()) {
        return;
    }
    if (node_) {
        guests_.bring_back(*connection_, node_->input_id());
    }
    if (node_ && shape_.target == target_.request()) {
        target_.observe(connection_->graph(), node_->output_id());
    } else if (is_sink) {
        target_.predict(connection_->graph());
    }
}

Wiring Player::wanted_wiring() const {
    // A filter's ports are linked by hand, so they must not change with what they are linked to.
    return plan_wiring(settings_.output_layout, settings_.channel_map,
                       settings_.node_mode == NodeMode::sink ? target_.ports() : Positions{});
}

NodeShape Player::wanted_shape(const Wiring& wiring) const {
    return {.mode = settings_.node_mode,
            .inputs = positions_of(*settings_.input_layout),
            .outputs = wiring.ports,
            .target = target_.request(),
            .keep_alive =
                settings_.node_mode == NodeMode::sink && settings_.parameters.output.keep_alive};
}

bool Player::fall_silent() {
    if (!node_ || !node_->running()) {
        return true;
    }
    if (fade_ == Fade::none) {
        fade_ = Fade::running;
        fade_deadline_.once(fade_timeout);
        audio_.engines().fade_out();
    }
    return fade_ == Fade::overdue || audio_.engines().faded_out();
}

void Player::take_shape(const NodeShape& shape) {
    if (node_ && (shape.mode != shape_.mode || shape.inputs != shape_.inputs)) {
        guests_.remember(connection_->graph(), node_->input_id());
    }
    try {
        if (node_ && shape.mode == shape_.mode) {
            node_->reshape(shape);
        } else {
            node_.reset();
            const auto make = shape.mode == NodeMode::sink ? make_sink_node : make_filter_node;
            node_ = make(context_, audio_, shape);
        }
    } catch (const std::system_error& error) {
        log(Severity::warning, error.what());  // Most likely the server has just gone.
        disconnect();
    }
    shape_ = shape;
    audio_.state_changed(false);
}

void Player::configure_engine(const Wiring& wiring) {
    const int graph_rate = audio_.sample_rate();
    Patch patch{{}, wiring.channel_ports};
    Format& format = patch.format;
    format.sample_rate = std::clamp(graph_rate, min_sample_rate, max_sample_rate);
    format.input = settings_.input_layout;
    format.output = wiring.layout;

    std::string problem = wiring.problem;
    if (format.sample_rate != graph_rate) {
        problem = fmt::format("the graph runs at {} Hz; the upmix is tuned for {} to {} Hz",
                              graph_rate, min_sample_rate, max_sample_rate);
    }
    if (format.output->binaural) {
        const HrirCache::Result& loaded =
            hrirs_.load(settings_.headphones_file, format.sample_rate);
        format.hrirs = loaded.hrirs;
        if (!loaded.hrirs) {
            format.output = &layout_named("2.0");
            problem = fmt::format("{}; playing plain stereo", loaded.error);
        }
    }

    audio_.engines().configure(patch, settings_.parameters);
    status_.input = format.input;
    status_.output = format.output;
    status_.output_ports = patch.output_ports;
    status_.sample_rate = graph_rate;
    status_.latency_frames = audio_.engines().latency();
    status_.output_error = problem;
}

void Player::refresh_state() {
    if (!node_) {
        status_.state = State::no_server;
        status_.target.clear();
        return;
    }
    // The layout in the status is for the tracked device, so no other may be named beside it.
    const Graph& graph = connection_->graph();
    const Graph::Node* linked = graph.target_of(node_->output_id());
    if (linked == nullptr) {
        status_.target.clear();
    } else if (linked->name == target_.device() && fade_ == Fade::none) {
        status_.target = linked->name;
    }

    const bool heard = !status_.target.empty() || shape_.mode == NodeMode::filter;
    if (heard && node_->running() && graph.is_fed(node_->input_id())) {
        status_.state = State::playing;
    } else {
        status_.state = status_.target.empty() ? State::no_target : State::idle;
    }
}

}  // namespace upmix::daemon
