#include <pipewire/pipewire.h>
#include <spa/param/audio/format-utils.h>
#include <spa/param/latency-utils.h>

#include <array>
#include <atomic>
#include <utility>

#include "daemon/pipewire/node.hpp"
#include "daemon/pipewire/stream.hpp"

namespace upmix::daemon {
namespace {

std::map<std::string, std::string> stream_properties(const char* name) {
    return {
        {PW_KEY_NODE_NAME, name},           {PW_KEY_NODE_DESCRIPTION, node_description},
        {PW_KEY_MEDIA_TYPE, "Audio"},       {PW_KEY_NODE_VIRTUAL, "true"},
        {PW_KEY_NODE_GROUP, "upmixd"},       // One clock drives both streams.
        {PW_KEY_NODE_LINK_GROUP, "upmixd"},  // The output is never linked back to the sink.
    };
}

/// A filter alone has no volume and is no sink to PulseAudio apps, so this is two streams. The
/// sink's callback only triggers the output's, which does the work in the same cycle.
class SinkNode final : public Node {
public:
    SinkNode(Connection& connection, AudioCallback& audio, const NodeShape& shape)
        : connection_(connection), audio_(audio) {
        reshape(shape);
    }

    ~SinkNode() override { close_output(); }

    void reshape(const NodeShape& shape) override {
        close_output();
        if (shape.inputs != inputs_) {
            sink_.reset();
            open_sink(shape);
        }
        open_output(shape);
    }

    void report_latency(std::size_t frames) override {
        if (std::exchange(latency_frames_, frames) != frames) {
            publish_latency(*sink_, downstream_);
            publish_latency(*output_, upstream_);
        }
    }

    [[nodiscard]] ObjectId input_id() const noexcept override { return sink_->id(); }
    [[nodiscard]] ObjectId output_id() const noexcept override { return output_->id(); }
    [[nodiscard]] bool running() const noexcept override { return output_->running(); }
    [[nodiscard]] bool lost() const noexcept override { return sink_->lost() || output_->lost(); }

private:
    void open_sink(const NodeShape& shape) {
        auto properties = stream_properties(sink_name);
        properties[PW_KEY_MEDIA_CLASS] = "Audio/Sink";
        properties[PW_KEY_DEVICE_ICON_NAME] = "audio-speakers";
        sink_ = std::make_unique<Stream>(
            connection_, Stream::Kind::capture, properties, shape.inputs,
            Stream::Handlers{
                [this](Stream& sink) { pass_on(sink); },
                [this](Stream& sink) { audio_.state_changed(sink.running()); },
                [this](std::uint32_t id, const spa_pod& param) { on_sink_param(id, param); }});
        inputs_ = shape.inputs;
        publish_latency(*sink_, downstream_);
    }

    void open_output(const NodeShape& shape) {
        auto properties = stream_properties(output_name);
        properties[PW_KEY_MEDIA_NAME] = "Upmixed sound";
        // A passive link lets the device sleep while no app plays.
        properties[PW_KEY_NODE_PASSIVE] = shape.keep_alive ? "false" : "true";
        // With no value at all, the session manager would restore a target from an earlier run.
        properties[PW_KEY_TARGET_OBJECT] = shape.target.empty() ? follow_default : shape.target;
        properties["channelmix.upmix"] = "false";
        output_ = std::make_unique<Stream>(
            connection_, Stream::Kind::triggered_playback, properties, shape.outputs,
            Stream::Handlers{
                [this](Stream& output) { process(output); },
                [this](Stream& output) { audio_.state_changed(output.running()); },
                [this](std::uint32_t id, const spa_pod& param) { on_output_param(id, param); }});
        triggered_ = output_.get();
        publish_latency(*output_, upstream_);
    }

    void close_output() {
        connection_.context().between_blocks([this] { triggered_ = nullptr; });
        output_.reset();
    }

    /// On the audio thread.
    void pass_on(Stream& sink) noexcept {
        Stream* output = triggered_;
        if (output == nullptr || !output->trigger()) {
            // A sink whose buffers are all full is never called again.
            const Stream::Buffer dropped(sink);
        }
    }

    /// On the audio thread.
    void process(Stream& output) noexcept {
        const Stream::Buffer in(*sink_);
        Stream::Buffer out(output);
        const bool fed = in.frames() > 0;
        if (fed) {
            out.limit(in.frames());
        }
        audio_.run(
            {in.channels().first(fed ? in.channels().size() : 0), out.channels(), out.frames()},
            output.sample_rate());
    }

    void on_sink_param(std::uint32_t id, const spa_pod& param) {
        spa_audio_info_raw format{};
        if (id == SPA_PARAM_Format && spa_format_audio_raw_parse(&param, &format) >= 0) {
            audio_.follow_rate(static_cast<int>(format.rate));
        } else if (id == SPA_PARAM_Latency && take_latency(param, upstream_) && output_) {
            publish_latency(*output_, upstream_);
        }
    }

    void on_output_param(std::uint32_t id, const spa_pod& param) {
        if (id == SPA_PARAM_Latency && take_latency(param, downstream_)) {
            publish_latency(*sink_, downstream_);
        }
    }

    /// Stores `param` in `latency` if it is for the same direction.
    static bool take_latency(const spa_pod& param, spa_latency_info& latency) noexcept {
        spa_latency_info parsed{};
        if (spa_latency_parse(&param, &parsed) < 0 || parsed.direction != latency.direction) {
            return false;
        }
        latency = parsed;
        return true;
    }

    /// Streams ignore `ProcessLatency`, so each passes on the other's latency with ours added.
    void publish_latency(Stream& stream, spa_latency_info latency) const noexcept {
        spa_process_latency_info own{};
        own.rate = static_cast<decltype(own.rate)>(latency_frames_);
        spa_process_latency_info_add(&own, &latency);
        std::array<std::uint8_t, 512> storage{};
        spa_pod_builder builder{};
        spa_pod_builder_init(&builder, storage.data(), storage.size());
        stream.publish(spa_latency_build(&builder, SPA_PARAM_Latency, &latency));
    }

    static spa_latency_info no_latency(spa_direction direction) noexcept {
        spa_latency_info latency{};
        latency.direction = direction;
        return latency;
    }

    Connection& connection_;
    AudioCallback& audio_;
    Positions inputs_;
    std::size_t latency_frames_ = 0;
    spa_latency_info upstream_ = no_latency(SPA_DIRECTION_OUTPUT);
    spa_latency_info downstream_ = no_latency(SPA_DIRECTION_INPUT);
    std::atomic<Stream*> triggered_ = nullptr;  ///< `output_`, for the audio thread.
    std::unique_ptr<Stream> sink_;              ///< It changes only while there is no output.
    std::unique_ptr<Stream> output_;
};

}  // namespace

std::unique_ptr<Node> make_sink_node(Connection& connection, AudioCallback& audio,
                                     const NodeShape& shape) {
    return std::make_unique<SinkNode>(connection, audio, shape);
}

}  // namespace upmix::daemon
