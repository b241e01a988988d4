#include <pipewire/pipewire.h>
#include <spa/param/audio/format-utils.h>

#include <atomic>
#include <utility>

#include "daemon/pipewire/latency.hpp"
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
    SinkNode(Context& context, AudioCallback& audio, const NodeShape& shape)
        : context_(context), audio_(audio) {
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
            context_, Stream::Kind::capture, properties, shape.inputs,
            Stream::Handlers{
                [this](Stream& sink) { pass_on(sink); },
                [this](Stream& sink) { audio_.state_changed(sink.running()); },
                [this](std::uint32_t id, const spa_pod& param) { on_sink_param(id, param); }});
        inputs_ = shape.inputs;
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
            context_, Stream::Kind::triggered_playback, properties, shape.outputs,
            Stream::Handlers{
                [this](Stream& output) { process(output); },
                [this](Stream& output) { audio_.state_changed(output.running()); },
                [this](std::uint32_t id, const spa_pod& param) { on_output_param(id, param); }});
        triggered_ = output_.get();
        downstream_ = no_latency(SPA_DIRECTION_INPUT);
        publish_latency(*sink_, downstream_);
        publish_latency(*output_, upstream_);
    }

    void close_output() {
        context_.between_blocks([this] { triggered_ = nullptr; });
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
        } else if (id == SPA_PARAM_Latency && output_) {
            pass_latency(param, upstream_, *output_);
        }
    }

    void on_output_param(std::uint32_t id, const spa_pod& param) {
        if (id == SPA_PARAM_Latency) {
            pass_latency(param, downstream_, *sink_);
        }
    }

    /// Streams ignore `ProcessLatency`, so each passes on the other's latency with ours added.
    void pass_latency(const spa_pod& param, PathLatency& path, Stream& other) const noexcept {
        if (const auto latency = parse_latency(param, path.direction)) {
            path = *latency;
            publish_latency(other, path);
        }
    }

    void publish_latency(Stream& stream, const PathLatency& path) const noexcept {
        stream.publish(LatencyParam(path, latency_frames_).get());
    }

    Context& context_;
    AudioCallback& audio_;
    Positions inputs_;
    std::size_t latency_frames_ = 0;
    PathLatency upstream_ = no_latency(SPA_DIRECTION_OUTPUT);
    PathLatency downstream_ = no_latency(SPA_DIRECTION_INPUT);
    std::atomic<Stream*> triggered_ = nullptr;  ///< `output_`, for the audio thread.
    std::unique_ptr<Stream> sink_;              ///< It changes only while there is no output.
    std::unique_ptr<Stream> output_;
};

}  // namespace

std::unique_ptr<Node> make_sink_node(Context& context, AudioCallback& audio,
                                     const NodeShape& shape) {
    return std::make_unique<SinkNode>(context, audio, shape);
}

}  // namespace upmix::daemon
