#include "daemon/player.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <system_error>
#include <utility>

#include "daemon/desktop/output_plan.hpp"
#include "daemon/system/log.hpp"
#include "dsp/timing.hpp"

namespace upmix::daemon {
namespace {

/// Shorter brings the sound back sooner, and wakes the daemon more often while there is no server.
constexpr std::chrono::milliseconds reconnect_interval{250};
/// Longer than any fade. It ends the wait if the graph stalls.
constexpr std::chrono::milliseconds fade_timeout{1000};
constexpr std::chrono::seconds pose_lifetime{1};
constexpr std::chrono::seconds parting_timeout{2};

}  // namespace

Player::Player(pw::Loop& loop, const Configuration& configuration, pw::Handler updated)
    : configuration_(configuration),
      updated_(std::move(updated)),
      settings_(configuration.resolve()),
      intake_(plan_intake(settings_)),
      wake_(loop, [this] { update(); }),
      reconnect_(loop, [this] { connect(); }),
      fade_(loop, [this] { update(); }),
      parting_(loop, [this] { update(); }),
      overload_retry_(loop, [this] { update(); }),
      pose_(loop,
            [this] {
                engine_.turn_head(std::nullopt);
                update();
            }),
      equaliser_watch_(loop,
                       [this] {
                           engine_.revalidate_files();
                           wake_.raise();
                       }),
      codec_(loop, [this] { wake_.raise(); }),
      link_watch_(loop, [this] { update(); }),
      claim_(loop, [this] { update(); }),
      loan_(loop, [this] { update(); }),
      volume_(loop, [this] { update(); }),
      engine_([this] { wake_.raise(); }),
      time_limit_(engine_.callback().guard()),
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
    const bool in_graph = node_ && std::ranges::all_of(node_->input_ids(), [this](pw::ObjectId id) {
                              return connection_->graph().find(id) != nullptr;
                          });
    const bool has_output = in_graph && (shape_.outlet.closed ||
                                         connection_->graph().find(node_->output_id()) != nullptr);
    return !building() && (!connection_ || has_output);
}

void Player::reconfigure() {
    if (std::exchange(settings_device_, target_.device()) != target_.device()) {
        engine_.change_device();
    }
    settings_ = configuration_.resolve(settings_device_);
    intake_ = plan_intake(settings_);
    target_.configure(settings_.output_target);
    update();
}

void Player::turn_head(const HeadPose& pose) {
    if (!pose_.pending()) {
        wake_.raise();
    }
    pose_.set(pose_lifetime);
    engine_.turn_head(pose);
}

void Player::stop(pw::Handler stopped) {
    stopped_ = std::move(stopped);
    // The apps are about to play straight to the device, which takes a volume only with PCM.
    if (volume_.device_lags()) {
        settings_.output_codec = OutputCodec::pcm;
        parting_.set(parting_timeout);
    }
    update();
}

void Player::update() {
    engine_.collect();
    if (connection_ && (connection_->lost() || (node_ && node_->lost()))) {
        disconnect();
    }
    if (stopped_ && !(parting_.pending() && volume_.device_lags())) {
        if (fall_silent()) {
            stopped_();
        }
        return;
    }

    follow_device();
    if (target_.device() != settings_device_) {
        reconfigure();
        return;
    }
    serve_streams();
    if (connection_ && connection_->settled()) {
        codec_.update(connection_->graph(), settings_, target_.device(),
                      engine_.callback().sample_rate(), plays_pcm());
    }

    const Wiring wiring = wanted_wiring();
    const pw::NodeShape shape = wanted_shape(wiring);
    const bool misshapen = node_ ? shape != shape_ : connection_ && connection_->settled();
    if (!misshapen || fall_silent()) {
        const bool interrupted = fade_.is_set();
        fade_.clear();
        if (misshapen) {
            take_shape(shape);
            awaits_link_ =
                (awaits_link_ || interrupted) && (shape.outlet.self_linked || shape.outlet.encoder);
        }
        awaits_link_ = awaits_link_ && node_ && connection_->graph().managed &&
                       connection_->graph().target_of(node_->output_id()) == nullptr;
        if (!awaits_link_) {
            run_engine(wiring);
        }
    }
    if (node_) {
        node_->report_latency(status_.latency_frames);
        if (auto ports = connection_->graph().our_ports(); ports != ports_) {
            ports_ = std::move(ports);
            node_->ports_changed();
        }
        node_->hold_awake(sounding());
        node_->want_short_blocks(pose_.pending() && wiring.layout->binaural);
        link_output();
        if (!shape_.filter) {
            volume_.update(*connection_, *node_, target_.device(), takes_default(),
                           shape_.outlet.encoder != nullptr);
        }
    }
    tend_bitstream();
    refresh_state();
    updated_();
}

void Player::disconnect() {
    node_.reset();
    connection_.reset();
    claim_.forget();
    engine_.callback().state_changed(false);
    reconnect_.once(reconnect_interval);
}

bool Player::is_smart() const noexcept {
    return settings_.smart && settings_.node_mode == NodeMode::sink && connection_ &&
           connection_->graph().smart_filters;
}

bool Player::takes_default() const noexcept {
    return is_smart() || (connection_ && pw::is_our_sink(connection_->graph().default_sink));
}

void Player::follow_device() {
    if (!connection_ || !connection_->settled()) {
        return;
    }
    if (settings_.node_mode == NodeMode::filter) {
        target_.observe_filter(connection_->graph(), node_ ? node_->output_id() : pw::no_object);
    } else {
        target_.hold(codec_.switching());
        const bool current = node_ && !shape_.filter && shape_.outlet.target == target_.request();
        target_.update(*connection_, current ? node_->output_id() : pw::no_object, is_smart());
    }
    if (node_ && connection_->graph().managed) {
        loan_.update(*connection_, is_smart());
    }
}

// These two race the session manager to each new stream, so they do not wait for a settled graph.
void Player::serve_streams() {
    if (!node_ || shape_.filter || shape_.inlets != intake_.inlets || !connection_->ready() ||
        !connection_->graph().managed) {
        return;
    }
    claim_.update(*connection_, target_.device(), takes_default(), !engine_.callback().sounding());
    usher_.update(*connection_, intake_, takes_default());
    link_watch_.update(*connection_);
}

void Player::link_output() {
    const pw::Graph& graph = connection_->graph();
    const pw::Graph::Node* sink =
        shape_.outlet.self_linked ? graph.find_sink(shape_.outlet.target) : nullptr;
    if (connection_->settled()) {
        connection_->keep_links(sink != nullptr ? graph.matching_ports(node_->output_id(), sink->id)
                                                : std::set<pw::PortPair>{},
                                !shape_.outlet.keep_alive);
    }
}

void Player::tend_bitstream() {
    if (!node_ || !shape_.outlet.encoder || shape_.outlet.closed || !connection_->graph().managed) {
        codec_.stand_by();
        return;
    }
    // While the output fades out before a change of device, the volume is already the next one's.
    if (shape_.outlet.target == target_.device()) {
        node_->set_bitstream_gain(volume_.fader().gain());
    }
    codec_.supervise(
        connection_->graph().carries_sound(node_->output_id()),
        !node_->running() || engine_.callback().sample_rate() == Ac3Encoder::sample_rate);
}

bool Player::sounding() const noexcept {
    return engine_.callback().sounding() || (node_ && node_->holds_sound());
}

bool Player::plays_pcm() const {
    if (!node_ || !node_->running() || shape_.outlet.encoder) {
        return false;
    }
    const pw::Graph::Node* linked = connection_->graph().target_of(node_->output_id());
    return linked != nullptr && linked->name == target_.device();
}

Wiring Player::wanted_wiring() const {
    return plan_output(settings_,
                       {target_.ports(), target_.is_headphones(), codec_.encoder() != nullptr});
}

pw::NodeShape Player::wanted_shape(const Wiring& wiring) const {
    if (settings_.node_mode == NodeMode::filter) {
        return {.filter = true, .inlets = intake_.inlets, .outlet = {wiring.ports, {}}};
    }
    pw::Outlet outlet{.ports = wiring.ports,
                      .target = target_.request(),
                      .keep_alive = settings_.parameters.output.keep_alive || codec_.priming(),
                      .closed = !claim_.holder().empty(),
                      .generation = target_.escapes() + codec_.attempts(),
                      .encoder = codec_.encoder()};
    if (outlet.encoder) {
        outlet.target = target_.device();
        outlet.hidden = true;
    } else {
        // A graph that is halfway through a change may lack some of the device's ports.
        outlet.self_linked = connection_ && connection_->settled()
                                 ? target_.can_link(connection_->graph(), wiring.ports)
                                 : shape_.outlet.self_linked;
        outlet.hidden = !outlet.self_linked && target_.must_hide();
    }
    return {.smart = settings_.smart, .inlets = intake_.inlets, .outlet = outlet};
}

bool Player::fall_silent() {
    if (!node_ || !node_->running() || !sounding()) {
        return true;
    }
    if (!fade_.is_set()) {
        fade_.set(fade_timeout);
        engine_.fade_out();
    }
    return fade_.passed() || (engine_.faded_out() && !node_->holds_sound());
}

void Player::take_shape(const pw::NodeShape& shape) {
    // Until its successor is built, the engine must not play to ports that it was not made for.
    if (shape.inlets != shape_.inlets || shape.outlet.ports != shape_.outlet.ports) {
        engine_.fade_out();
    }
    try {
        if (node_ && shape.filter == shape_.filter) {
            node_->reshape(shape);
        } else {
            node_.reset();
            node_ = shape.filter ? pw::make_filter_node(context_, engine_.callback(), shape)
                                 : pw::make_sink_node(context_, engine_.callback(), shape,
                                                      [this] { wake_.raise(); });
        }
    } catch (const std::runtime_error& error) {
        log(Severity::warning, error.what());  // Most likely the server has just gone.
        disconnect();
    }
    shape_ = shape;
    ports_.clear();
    engine_.callback().state_changed(false);
}

void Player::run_engine(const Wiring& wiring) {
    const int graph_rate = engine_.callback().sample_rate();
    Patch patch{{}, wiring.channel_ports};
    patch.format.sample_rate = std::clamp(graph_rate, min_sample_rate, max_sample_rate);
    patch.format.input = intake_.layout;
    patch.format.side_inputs = intake_.side_inputs;
    patch.format.output = wiring.layout;

    const auto now = LiveEngine::Clock::now();
    time_limit_.follow();
    engine_.update(patch, settings_, now);
    const std::optional<LiveEngine::Clock::time_point> retry = engine_.retry_time();
    if (retry && *retry > now) {
        overload_retry_.once(std::chrono::ceil<std::chrono::microseconds>(*retry - now));
    }
    if (building()) {
        return;
    }

    const LiveEngine::State& state = engine_.state();
    equaliser_watch_.follow(state.sources);
    status_.input = state.patch.format.input;
    status_.side_inputs = state.patch.format.side_inputs;
    status_.output = state.patch.format.output;
    status_.output_ports = state.patch.output_ports;
    status_.sample_rate = graph_rate;
    status_.overloaded = retry.has_value();
    status_.latency_frames =
        (status_.overloaded ? 0 : state.latency) + (node_ ? node_->encoding_latency() : 0);
    status_.encoded = shape_.outlet.encoder != nullptr;

    // The gravest comes last.
    status_.output_error = wiring.problem.empty() ? target_.problem() : wiring.problem;
    if (!codec_.problem().empty()) {
        status_.output_error = codec_.problem();
    }
    if (patch.format.sample_rate != graph_rate) {
        status_.output_error =
            fmt::format("the graph runs at {} Hz; the upmix is tuned for {} to {} Hz", graph_rate,
                        min_sample_rate, max_sample_rate);
    }
    if (!state.problem.empty()) {
        status_.output_error = state.problem;
    }
    if (status_.overloaded) {
        status_.output_error =
            "overload: the processor cannot keep up, so a passive matrix plays for now";
    }
}

void Player::refresh_state() {
    status_.device_holder = claim_.holder();
    status_.connecting = connection_ && !node_;
    if (!node_) {
        status_.state = State::no_server;
        status_.target.clear();
        return;
    }
    // The layout in the status is for the tracked device, so no other may be named beside it.
    const pw::Graph& graph = connection_->graph();
    const pw::Graph::Node* linked = graph.target_of(node_->output_id());
    if (linked == nullptr) {
        status_.target.clear();
    } else if (linked->name == target_.device() && !fade_.is_set() && !building()) {
        status_.target = linked->name;
    }
    status_.has_speakers = std::ranges::any_of(graph.nodes, [](const auto& entry) {
        return entry.second.is_sink() && !entry.second.is_ours();
    });
    status_.managed = graph.managed;

    const bool heard = !status_.target.empty() || shape_.filter;
    const bool fed =
        std::ranges::any_of(node_->input_ids(), [&](pw::ObjectId id) { return graph.is_fed(id); });
    if (heard && node_->running() && (fed || engine_.callback().sounding())) {
        status_.state = State::playing;
    } else {
        status_.state = status_.target.empty() ? State::no_target : State::idle;
    }
}

}  // namespace upmix::daemon
