#include "daemon/player.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <system_error>
#include <utility>

#include "base/input_error.hpp"
#include "daemon/desktop/app_list.hpp"
#include "daemon/system/log.hpp"
#include "dsp/equaliser/design.hpp"
#include "dsp/timing.hpp"
#include "media/ffmpeg_module.hpp"

namespace upmix::daemon {
namespace {

/// The sinks must be back before the apps are, or those play straight to the device. The interval
/// grows for as long as there is no server.
constexpr std::chrono::milliseconds shortest_reconnect_interval{20};
constexpr std::chrono::milliseconds longest_reconnect_interval{250};
/// Longer than any fade. It ends the wait if the graph stalls.
constexpr std::chrono::milliseconds fade_timeout{1000};
constexpr std::chrono::seconds pose_lifetime{1};

template <typename... Cases>
struct Overloaded : Cases... {
    using Cases::operator()...;
};
template <typename... Cases>
Overloaded(Cases...) -> Overloaded<Cases...>;

std::size_t frames_in(float ms, int sample_rate) noexcept {
    return static_cast<std::size_t>(std::lround(ms * static_cast<float>(sample_rate) / 1000));
}

float equaliser_gain_db(const Format& format) {
    if (!format.equaliser || format.equaliser->channels.empty()) {
        return 0;
    }
    return std::ranges::max_element(format.equaliser->channels, {}, &EqDesign::Channel::loudness_db)
        ->loudness_db;
}

}  // namespace

Player::Player(pw::Loop& loop, const Configuration& configuration, pw::Handler updated)
    : configuration_(configuration),
      updated_(std::move(updated)),
      settings_(configuration.resolve()),
      app_rules_(configuration.resolve_apps()),
      reconnect_interval_(shortest_reconnect_interval),
      wake_(loop, [this] { update(); }),
      next_step_(loop, [this] { update(); }),
      reconnect_(loop, [this] { connect(); }),
      equaliser_watch_(loop,
                       [this] {
                           engine_.revalidate_files();
                           wake_.raise();
                       }),
      saving_(loop),
      desktop_(SavedState::read(), [] { return media::load_ffmpeg_module().make_ac3_encoder(); }),
      engine_([this] { wake_.raise(); }),
      time_limit_(engine_.callback().guard()),
      context_(loop) {}

void Player::connect() {
    open_connection();
    update();
}

void Player::open_connection() {
    try {
        connection_.emplace(context_, [this] { wake_.raise(); });
    } catch (const std::system_error&) {
        node_.reset();
        shape_ = {};
        reconnect_.once(reconnect_interval_);
        reconnect_interval_ = std::min(reconnect_interval_ + std::chrono::milliseconds{1},
                                       longest_reconnect_interval);
    }
}

bool Player::started() const {
    if (!node_) {
        return !building() && !connection_;
    }
    const pw::NodeReport node = node_->report();
    const auto in_graph = [this](pw::ObjectId id) { return graph().find(id) != nullptr; };
    return !building() && std::ranges::all_of(node.sinks, in_graph, &pw::NodeReport::Sink::id) &&
           (shape_.outlet.closed || in_graph(node.output));
}

void Player::resolve_settings() {
    settings_ = configuration_.resolve(settings_device_);
    app_rules_ = configuration_.resolve_apps(settings_device_);
}

void Player::reconfigure() {
    resolve_settings();
    update();
}

void Player::turn_head(const HeadPose& pose) {
    if (!pose_.is_set()) {
        wake_.raise();
    }
    Step step{Clock::now()};
    pose_.set(step, pose_lifetime);
    engine_.turn_head(pose);
}

void Player::route(pw::ObjectId stream, bool upmixed) {
    const pw::Graph::Node* node = graph().find(stream);
    if (node == nullptr || !node->is_app() || !graph().managed) {
        throw InputError(InputError::Kind::invalid_value,
                         fmt::format("no app is playing a stream with the id {}", stream));
    }
    Step step{Clock::now()};
    desktop_.route(observe(), *node, upmixed, step);
    for (const Action& action : step.actions) {
        perform(action);
    }
    update();
}

void Player::when_saved(FileQueue::Done done) {
    saving_.run({}, {}, std::move(done));
}

void Player::stop(pw::Handler stopped) {
    Step step{Clock::now()};
    if (!std::exchange(stopped_, std::move(stopped))) {
        desktop_.leave(step);
    }
    update(std::move(step));
}

void Player::update(Step step) {
    engine_.collect();
    if (connection_ && (connection_->lost() || (node_ && node_->lost()))) {
        disconnect();
    } else if (connection_ && connection_->blocked()) {
        open_connection();
    }
    if (pose_.passed(step)) {
        pose_.clear();
        engine_.turn_head(std::nullopt);
    }

    Situation situation = observe();
    if (stopped_ && desktop_.has_left(situation, step)) {
        if (fall_silent(step)) {
            stopped_();
        }
    } else {
        situation.requests = node_ ? node_->take_mixer_requests() : pw::MixerRequests{};
        desktop_.follow_device(situation, step);
        if (std::exchange(settings_device_, desktop_.section()) != desktop_.section()) {
            engine_.change_device();
            resolve_settings();
        }
        const NodePlan plan = desktop_.plan(situation, step);
        for (const Action& action : step.actions) {
            perform(action);
        }
        open_app_inlets(plan.apps);
        follow_shape(plan, step);
        adjust_node(plan, step);
        refresh_state(plan);
        status_.apps = list_apps(observe(), plan.apps, *status_.output);
        updated_();
    }

    if (step.next) {
        next_step_.once(std::chrono::ceil<std::chrono::microseconds>(*step.next - step.now) +
                        std::chrono::microseconds{1});
    } else {
        next_step_.cancel();
    }
}

void Player::disconnect() {
    node_.reset();
    connection_.reset();
    shape_ = {};
    engine_.callback().state_changed(false);
    reconnect_interval_ = shortest_reconnect_interval;
    reconnect_.once(reconnect_interval_);
}

const pw::Graph& Player::graph() const noexcept {
    static const pw::Graph none;
    return connection_ ? connection_->graph() : none;
}

Situation Player::observe() const {
    return {.graph = graph(),
            .settings = settings_,
            .apps = app_rules_,
            .ready = connection_ && connection_->ready(),
            .settled = connection_ && connection_->settled(),
            .shape = shape_,
            .node = node_ ? node_->report() : pw::NodeReport{},
            .sounding = engine_.callback().sounding() || (node_ && node_->holds_sound()),
            .sample_rate = engine_.callback().sample_rate(),
            .quantum = meters().quantum(),
            .equaliser_gain_db = equaliser_gain_db(engine_.state().patch.format)};
}

void Player::perform(const Action& action) {
    using namespace action;
    if (const auto* line = std::get_if<Log>(&action)) {
        log(line->severity, line->text);
    } else if (const auto* notes = std::get_if<SaveNotes>(&action)) {
        saving_.run(
            notes_path(notes->name), [copy = *notes] { save(copy); },
            [](const std::exception_ptr&) {});
    } else if (connection_) {
        pw::Connection& server = *connection_;
        std::visit(
            Overloaded{
                [&](const SetDefaultSink& to) { server.set_default_sink(to.name); },
                [&](const RepeatDefaultSink&) { server.repeat_default_sink(); },
                [&](const MoveStream& move) { server.move_stream(move.stream, move.target); },
                [&](const Annotate& note) { server.annotate(note.stream, note.key, note.value); },
                [&](const StopClientUpmix& app) { server.stop_client_upmix(app.stream); },
                [&](const SuspendNode& stalled) { server.suspend(stalled.node); },
                [&](const RestartNode& app) { server.restart(app.node); },
                [&](const SetVolume& to) { server.set_volume(*graph().find(to.sink), to.volume); },
                [&](const SetNodeVolume& to) { server.set_node_volume(to.sink, to.volume); },
                [&](const Relink& link) { server.drop_link(link.ports); },
                [&](const CloseSink& drained) { node_->close_sink(drained.sink); },
                [](const Log&) {}, [](const SaveNotes&) {}},
            action);
    }
}

void Player::follow_shape(const NodePlan& plan, Step& step) {
    const bool misshapen = node_ ? plan.shape != shape_ : connection_ && connection_->settled();
    // What has a fault cannot be heard, and might never finish a fade.
    if (misshapen && plan.fault.empty() && !fall_silent(step)) {
        return;
    }
    const bool interrupted = fade_.is_set() || !plan.fault.empty();
    fade_.clear();
    if (misshapen) {
        take_shape(plan);
        const pw::Outlet& outlet = plan.shape.outlet;
        awaits_link_ = (awaits_link_ || interrupted) && !outlet.closed &&
                       (outlet.self_linked || outlet.encoder);
    }
    awaits_link_ = awaits_link_ && node_ && graph().target_of(node_->report().output) == nullptr;
    if (!awaits_link_) {
        run_engine(plan, step);
    }
}

bool Player::fall_silent(Step& step) {
    if (!node_ || !node_->report().running ||
        !(engine_.callback().sounding() || node_->holds_sound())) {
        return true;
    }
    if (!fade_.is_set()) {
        fade_.set(step, fade_timeout);
        engine_.fade_out();
    }
    return fade_.passed(step) || (engine_.faded_out() && !node_->holds_sound());
}

void Player::take_shape(const NodePlan& plan) {
    const pw::NodeShape& shape = plan.shape;
    // Until its successor is built, the engine must not play to ports that it was not made for.
    if (shape.inputs != shape_.inputs || shape.outlet.ports != shape_.outlet.ports) {
        engine_.fade_out();
    }
    const bool same_kind = node_ && shape.filter == shape_.filter;
    shape_ = shape;
    try {
        if (!same_kind) {
            node_.reset();
            node_ = shape.filter ? pw::make_filter_node(context_, engine_.callback(), shape)
                                 : pw::make_sink_node(context_, engine_.callback(),
                                                      [this] { wake_.raise(); });
            node_->set_sink_properties(plan.sink_properties);
        }
        node_->reshape(shape);
    } catch (const std::runtime_error& error) {
        log(Severity::warning, error.what());  // Most likely the server has just gone.
        disconnect();
    }
    ports_.clear();
    engine_.callback().state_changed(false);
}

void Player::open_app_inlets(const AppPlan& plan) {
    if (!node_) {
        return;
    }
    try {
        node_->set_app_inlets(plan.inlets);
        node_->set_gates(plan.gates);
    } catch (const std::runtime_error& error) {
        log(Severity::warning, error.what());  // Most likely the server has just gone.
        disconnect();
    }
}

void Player::run_engine(const NodePlan& plan, Step& step) {
    const int graph_rate = engine_.callback().sample_rate();
    Patch patch{{}, plan.speakers.wiring.channel_ports};
    patch.format.sample_rate = std::clamp(graph_rate, min_sample_rate, max_sample_rate);
    patch.format.input = plan.shape.inputs.front();
    patch.format.side_inputs.assign(plan.shape.inputs.begin() + 1, plan.shape.inputs.end());
    patch.format.output = plan.speakers.wiring.layout;
    patch.has_app_slots = !plan.shape.filter;

    time_limit_.follow();
    SoundSettings sound = settings_;
    sound.parameters = plan.speakers.applied_to(sound.parameters);
    engine_.update(patch, sound, step.now, plan.apps.inputs);
    std::ranges::transform(plan.apps.inputs, status_.app_inputs.begin(), &AppInput::layout);
    const std::optional<Clock::time_point> retry = engine_.retry_time();
    if (retry && *retry > step.now) {
        step.wake_at(*retry);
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
        state.latency + (node_ ? node_->encoding_latency() : 0) +
        frames_in(longest_lag_ms(sound.parameters, *status_.output), graph_rate);
    status_.encoded = shape_.outlet.encoder != nullptr;

    if (status_.overloaded) {
        engine_problem_ =
            "overload: the processor cannot keep up, so a passive matrix plays for now";
    } else if (!state.problem.empty()) {
        engine_problem_ = state.problem;
    } else if (patch.format.sample_rate != graph_rate) {
        engine_problem_ = fmt::format("the graph runs at {} Hz; the upmix is tuned for {} to {} Hz",
                                      graph_rate, min_sample_rate, max_sample_rate);
    } else {
        engine_problem_ = plan.problem;
    }
}

void Player::adjust_node(const NodePlan& plan, Step& step) {
    if (!node_ || !connection_) {
        return;
    }
    node_->set_sink_properties(plan.sink_properties);
    node_->report_latency(status_.latency_frames +
                          frames_in(plan.speakers.soonest_ms, status_.sample_rate));
    if (auto ports = graph().our_ports(); ports != ports_) {
        ports_ = std::move(ports);
        node_->ports_changed();
    }
    node_->hold_awake(plan.keep_running);
    node_->want_short_blocks(pose_.pending(step) && plan.speakers.wiring.layout->binaural);
    node_->show_volume(plan.faders.shown, plan.faders.gain);
    node_->set_output_volume(plan.faders.output);
    // While the output fades out before a change of device, the volume is already the next one's.
    if (shape_.outlet.target == desktop_.device()) {
        node_->set_bitstream_gain(plan.faders.shown.gain());
    }
    if (connection_->settled()) {
        // An output that has just been replaced has no id yet, nor any of the plan's ports.
        const bool replaced = node_->report().output == pw::no_object;
        connection_->keep_links(replaced ? std::set<pw::PortPair>{} : plan.links,
                                !shape_.outlet.keep_alive);
    }
}

void Player::refresh_state(const NodePlan& plan) {
    status_.fault = plan.fault;
    status_.output_error = plan.fault.empty() ? engine_problem_ : plan.fault;
    status_.device_holder = plan.device_holder;
    status_.connecting = connection_ && !node_;
    if (!node_) {
        status_.state = State::no_server;
        status_.target.clear();
        return;
    }
    // The layout in the status is for the tracked device, so no other may be named beside it.
    const pw::NodeReport node = node_->report();
    const pw::Graph::Node* linked = graph().target_of(node.output);
    if (linked == nullptr) {
        status_.target.clear();
    } else if (linked->name == desktop_.device() && !fade_.is_set() && !building()) {
        status_.target = linked->name;
        status_.traits = {settings_device_, linked->title(), desktop_.is_stereo_headphones()};
    }
    status_.has_speakers = std::ranges::any_of(graph().nodes, [](const auto& entry) {
        return entry.second.is_sink() && !entry.second.is_ours();
    });
    status_.managed = graph().managed;

    const bool heard = (!status_.target.empty() || shape_.filter) && plan.fault.empty();
    const auto is_fed = [this](pw::ObjectId id) { return graph().is_fed(id); };
    const bool fed =
        is_fed(node.output) || std::ranges::any_of(node.sinks, is_fed, &pw::NodeReport::Sink::id);
    if (heard && node.running && (fed || engine_.callback().sounding())) {
        status_.state = State::playing;
    } else {
        status_.state = status_.target.empty() || !heard ? State::no_target : State::idle;
    }
}

}  // namespace upmix::daemon
