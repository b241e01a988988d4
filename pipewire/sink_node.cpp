#include <pipewire/pipewire.h>
#include <spa/param/audio/format-utils.h>

#include <algorithm>
#include <atomic>
#include <utility>

#include "pipewire/input_mixer.hpp"
#include "pipewire/latency.hpp"
#include "pipewire/node.hpp"
#include "pipewire/params.hpp"
#include "pipewire/rendezvous.hpp"
#include "pipewire/stream.hpp"
#include "pipewire/stream_properties.hpp"
#include "pipewire/transmitter.hpp"
#include "pipewire/wake_lock.hpp"

namespace upmix::pw {
namespace {

/// Enough for every inlet and as many again that are draining, and for the shared ones twice over.
constexpr std::size_t most_sinks = 12 + 2 * app_slot_count;
static_assert(most_sinks <= Rendezvous::most_members);

/// Empty unless `props` holds some part of a volume.
std::optional<Fader> read_fader(const spa_pod& props, const Fader& before) {
    Volume volume{{before.level}, before.mute};
    if (!read_volume(props, volume)) {
        return std::nullopt;
    }
    return Fader{volume.level(), volume.mute};
}

/// A filter alone has no volume and is no sink to PulseAudio apps, so this is several streams. The
/// sinks' callbacks leave their blocks in a mixer and trigger the output's, which works in the same
/// cycle.
class SinkNode final : public Node {
public:
    SinkNode(Context& context, AudioCallback& audio, Handler changed)
        : context_(context), audio_(audio), changed_(std::move(changed)) {
        if (WakeLock::is_needed()) {
            wake_lock_.emplace(context);
        }
    }

    /// The main sink goes first. Or the apps on the others would be moved to it and on again within
    /// a moment, which can leave them unlinked.
    ~SinkNode() override {
        close_output();
        for (Sink& sink : sinks_) {
            if (sink.inlet.name == sink_name) {
                sink.stream.reset();
            }
        }
    }

    void reshape(const NodeShape& shape) override {
        close_output();
        for (Sink& sink : sinks_) {
            sink.draining = sink.draining ||
                            (!sink.for_app && std::ranges::count(shape.inlets, sink.inlet) == 0);
        }
        for (const Inlet& inlet : shape.inlets) {
            if (find_open(inlet) == nullptr) {
                open_sink(inlet);
            }
        }
        for (Sink& sink : sinks_) {
            if (sink.stream && !sink.for_app) {
                sink.feeds = feeds_for(*sink.inlet.layout, shape.inputs);
            }
        }
        downstream_ = no_latency(SPA_DIRECTION_INPUT);
        has_one_device_ = shape.outlet.sockets.empty();
        if (!shape.outlet.closed) {
            open_output(shape.outlet);
        }
        publish_latencies();
    }

    void set_app_inlets(std::span<const AppInlet> inlets) override {
        for (Sink& sink : sinks_) {
            if (sink.stream && sink.for_app && !sink.draining &&
                std::ranges::count(inlets, sink.inlet, &AppInlet::inlet) == 0) {
                sink.draining = true;
                changed_();
            }
        }
        for (const AppInlet& app : inlets) {
            if (Sink* sink = find_open(app.inlet); sink == nullptr) {
                open_sink(app.inlet, app.slot);
            } else if (app.set_up && !std::exchange(sink->active, true)) {
                sink->stream->activate();
                changed_();
            }
        }
    }

    void set_gates(const Gates& gates) override {
        for (Sink& sink : sinks_) {
            const auto gate = gates.find(sink.inlet.name);
            sink.gate.set(gate != gates.end() ? gate->second : InletGate::Mode::open);
        }
    }

    void close_sink(ObjectId id) override {
        for (std::size_t number = 0; number < most_sinks; ++number) {
            if (sinks_[number].stream && sinks_[number].stream->id() == id) {
                vacate(number);
            }
        }
    }

    void set_sink_properties(const Properties& properties) override {
        if (std::exchange(added_properties_, properties) == properties) {
            return;
        }
        for (Sink& sink : sinks_) {
            if (sink.stream) {
                sink.stream->update_properties(sink_properties(sink.inlet, properties));
            }
        }
    }

    void report_latency(std::size_t frames) override {
        if (std::exchange(latency_frames_, frames) != frames) {
            publish_latencies();
        }
    }

    void ports_changed() override { publish_latencies(); }

    void hold_awake(bool held) override {
        if (wake_lock_) {
            const auto* const open = std::ranges::find_if(sinks_, [](const Sink& sink) {
                return sink.stream && !sink.draining && !sink.for_app;
            });
            wake_lock_->hold(held && open != sinks_.end() ? open->stream->id() : no_object);
            return;
        }
        if (!output_ || std::exchange(held_, held) == held) {
            return;
        }
        // The server decides again who runs only when certain properties change. This is one of
        // them, and both values are beyond any block size.
        output_->update_properties({{PW_KEY_NODE_ALWAYS_PROCESS, held ? "true" : "false"},
                                    {PW_KEY_NODE_MAX_LATENCY, held ? "2/1" : "3/1"}});
    }

    void want_short_blocks(bool wanted) override {
        if (output_ && std::exchange(hurried_, wanted) != wanted) {
            output_->update_properties(
                {{PW_KEY_NODE_LATENCY, wanted ? short_blocks : usual_blocks}});
        }
    }

    void show_volume(const Fader& fader, float gain) override {
        const bool changed = fader != fader_ || gain != gain_;
        fader_ = fader;
        gain_ = gain;
        for (Sink& sink : sinks_) {
            // A stream takes no volume until the server has given it a node.
            if (sink.stream && sink.stream->id() != no_object && (changed || !sink.shows_volume)) {
                showing_ = true;
                sink.stream->show_volume(fader.level, fader.mute, gain);
                showing_ = false;
                sink.shows_volume = true;
            }
        }
    }

    void set_output_volume(const Fader& fader) override {
        if (output_ && !transmitter_ && output_->id() != no_object &&
            std::exchange(output_fader_, fader) != fader) {
            showing_ = true;
            output_->set_volume(fader.level, fader.mute);
            showing_ = false;
        }
    }

    [[nodiscard]] MixerRequests take_mixer_requests() override {
        return std::exchange(requests_, {});
    }

    void set_bitstream_gain(float gain) noexcept override {
        if (transmitter_) {
            transmitter_->queue().set_gain(gain);
        }
    }
    [[nodiscard]] std::size_t encoding_latency() const noexcept override {
        return transmitter_ ? transmitter_->queue().latency() : 0;
    }
    [[nodiscard]] bool holds_sound() const noexcept override {
        return transmitter_ && running() && transmitter_->queue().holds_sound();
    }

    [[nodiscard]] NodeReport report() const override {
        NodeReport report{{}, output_ ? output_->id() : no_object, running(), blocks_played_};
        for (const Sink& sink : sinks_) {
            if (sink.stream) {
                report.sinks.push_back({sink.stream->id(), sink.inlet.name, sink.draining,
                                        sink.blocks, sink.active, sink.stream->running(),
                                        sink.gate.is_shut()});
            }
        }
        return report;
    }
    [[nodiscard]] bool lost() const noexcept override {
        // The session manager destroys a bitstream that it cannot link, which the sinks outlive.
        return (output_ && !transmitter_ && output_->lost()) ||
               std::ranges::any_of(
                   sinks_, [](const Sink& sink) { return sink.stream && sink.stream->lost(); });
    }

private:
    struct Sink {
        Inlet inlet;
        std::vector<InputMixer::Feed> feeds;  ///< They change only while it or the output is away.
        InletGate gate;
        bool for_app = false;
        bool active = true;
        bool draining = false;
        bool shows_volume = false;
        std::atomic<std::uint64_t> blocks = 0;
        std::unique_ptr<Stream> stream;
    };

    [[nodiscard]] bool running() const noexcept { return output_ && output_->running(); }

    [[nodiscard]] Sink* find_open(const Inlet& inlet) noexcept {
        auto* const found = std::ranges::find_if(sinks_, [&](const Sink& sink) {
            return sink.stream && !sink.draining && sink.inlet == inlet;
        });
        return found != sinks_.end() ? found : nullptr;
    }

    void vacate(std::size_t number) {
        rendezvous_.expect(number, false);  // First, or the others would wait for it.
        sinks_[number].stream.reset();
    }

    /// Takes a free place, or else that of a sink which is draining.
    void open_sink(const Inlet& inlet, std::optional<std::size_t> app_slot = {}) {
        const auto use = [](const Sink& sink) { return !sink.stream ? 0 : sink.draining ? 1 : 2; };
        const auto number =
            static_cast<std::size_t>(std::ranges::min_element(sinks_, {}, use) - sinks_.begin());
        vacate(number);
        Sink& sink = sinks_[number];
        sink.inlet = inlet;
        sink.draining = sink.shows_volume = false;
        sink.for_app = app_slot.has_value();
        sink.active = !sink.for_app;
        if (app_slot) {
            sink.feeds = straight_feeds(*inlet.layout, first_channel_of_app(*app_slot));
        }
        sink.stream = std::make_unique<Stream>(
            context_, Stream::Kind::capture, sink_properties(inlet, added_properties_), inlet.ports,
            Stream::Handlers{[this, number](Stream& stream) { pass_on(number, stream); },
                             [this, number](Stream& stream) {
                                 rendezvous_.expect(number, stream.running());
                                 changed_();
                             },
                             [this, &sink](std::uint32_t id, const spa_pod& param) {
                                 on_sink_param(sink, id, param);
                             }},
            sink.active);
    }

    void open_output(const Outlet& outlet) {
        if (outlet.encoder) {
            transmitter_ = std::make_unique<Transmitter>(context_, outlet.encoder, changed_);
        }
        output_ = std::make_unique<Stream>(
            context_, transmitter_ ? Stream::Kind::bitstream : Stream::Kind::triggered_playback,
            output_properties(outlet), outlet.ports,
            Stream::Handlers{
                [this](Stream& output) { process(output); },
                [this](Stream& output) { on_output_state(output.running()); },
                [this](std::uint32_t id, const spa_pod& param) { on_output_param(id, param); }});
        triggered_ = output_.get();
    }

    void close_output() {
        context_.between_blocks([this] {
            triggered_ = nullptr;
            mixer_.clear();
        });
        output_.reset();
        transmitter_.reset();
        held_ = hurried_ = false;
        output_fader_.reset();
    }

    /// On the audio thread.
    Glide pass_gate(InletGate& gate, const Stream::Buffer& in, int sample_rate) noexcept {
        const float block_ms =
            1000 * static_cast<float>(in.frames()) / static_cast<float>(std::max(sample_rate, 1));
        const Glide gain =
            gate.next(block_ms, [&] { return has_sound(in.channels(), in.frames()); });
        if (gain.from > 0 && gain.to == 0) {
            changed_();
        }
        return gain;
    }

    /// On the audio thread.
    void pass_on(std::size_t number, Stream& sink) noexcept {
        const Stream::Buffer in(sink);
        if (in.frames() > 0) {
            ++sinks_[number].blocks;
        }
        const Glide gain = pass_gate(sinks_[number].gate, in, sink.sample_rate());
        Stream* output = triggered_;
        if (output != nullptr && output->running()) {
            mixer_.add(in.channels(), in.frames(), sinks_[number].feeds, sink.cycle(), gain);
            if (rendezvous_.arrive(number, sink.cycle())) {
                output->trigger();
            }
        }
    }

    /// On the audio thread.
    void process(Stream& output) noexcept {
        std::array<const float*, max_input_channels> inputs{};
        Stream::Buffer out(output);
        if (const std::size_t frames = mixer_.take(inputs); frames > 0) {
            out.limit(frames);
        }
        if (out.frames() > 0) {
            ++blocks_played_;
        }
        if (transmitter_) {
            transmitter_->process(audio_, inputs, out, output.sample_rate());
        } else {
            audio_.run({inputs, out.channels(), out.frames()}, output.sample_rate());
        }
    }

    void on_output_state(bool running) noexcept {
        if (transmitter_ && !running) {
            transmitter_->queue().interrupt();
        }
        audio_.state_changed(running);
    }

    void on_sink_param(Sink& sink, std::uint32_t id, const spa_pod& param) {
        spa_audio_info_raw format{};
        if (id == SPA_PARAM_Format && !sink.for_app &&
            spa_format_audio_raw_parse(&param, &format) >= 0) {
            audio_.follow_rate(static_cast<int>(format.rate));
        } else if (id == SPA_PARAM_Latency && sink.inlet.name == sink_name && !sink.draining) {
            take_latency(param, upstream_);
        } else if (id == SPA_PARAM_Props && !showing_) {
            if (const auto fader = read_fader(param, requests_.sinks.value_or(fader_))) {
                requests_.sinks = fader;
                sink.shows_volume = false;  // PipeWire now applies it, until it is shown again.
                changed_();
            }
        }
    }

    void on_output_param(std::uint32_t id, const spa_pod& param) {
        if (id == SPA_PARAM_Latency && has_one_device_) {
            take_latency(param, downstream_);
        } else if (id == SPA_PARAM_Props && !showing_) {
            if (const auto fader = read_fader(param, output_fader_.value_or(Fader{}))) {
                requests_.output = output_fader_ = fader;
                changed_();
            }
        }
    }

    void take_latency(const spa_pod& param, PathLatency& path) noexcept {
        if (const auto latency = parse_latency(param, path.direction)) {
            path = *latency;
            publish_latency(path);
        }
    }

    void publish_latencies() noexcept {
        publish_latency(downstream_);
        publish_latency(upstream_);
    }

    /// Streams ignore `ProcessLatency`, so each side passes on the other's latency with ours added.
    void publish_latency(const PathLatency& path) noexcept {
        const LatencyParam latency(path, latency_frames_);
        if (path.direction == SPA_DIRECTION_OUTPUT && output_) {
            output_->publish(latency.get());
        }
        for (const Sink& sink : sinks_) {
            if (path.direction == SPA_DIRECTION_INPUT && sink.stream) {
                sink.stream->publish(latency.get());
            }
        }
    }

    Context& context_;
    AudioCallback& audio_;
    Handler changed_;
    Properties added_properties_;
    std::optional<WakeLock> wake_lock_;
    bool held_ = false;
    bool hurried_ = false;

    Fader fader_;
    float gain_ = 1;
    bool showing_ = false;  ///< The stream reports our own changes too.
    /// None until it is first set, as PipeWire 1.6 shows mixers no channels before that.
    std::optional<Fader> output_fader_;
    MixerRequests requests_;

    std::size_t latency_frames_ = 0;
    bool has_one_device_ = true;  ///< Of several, PipeWire tells only the range of latencies.
    PathLatency upstream_ = no_latency(SPA_DIRECTION_OUTPUT);
    PathLatency downstream_ = no_latency(SPA_DIRECTION_INPUT);

    InputMixer mixer_;
    Rendezvous rendezvous_;
    std::atomic<std::uint64_t> blocks_played_ = 0;
    std::atomic<Stream*> triggered_ = nullptr;  ///< `output_`, for the audio thread.
    std::array<Sink, most_sinks> sinks_;
    std::unique_ptr<Transmitter> transmitter_;  ///< It changes only while there is no output.
    std::unique_ptr<Stream> output_;
};

}  // namespace

std::unique_ptr<Node> make_sink_node(Context& context, AudioCallback& audio, Handler changed) {
    return std::make_unique<SinkNode>(context, audio, std::move(changed));
}

}  // namespace upmix::pw
