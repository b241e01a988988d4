#include <pipewire/filter.h>
#include <pipewire/pipewire.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <map>
#include <system_error>
#include <utility>
#include <vector>

#include "pipewire/latency.hpp"
#include "pipewire/node.hpp"

namespace upmix::pw {
namespace {

class FilterNode final : public Node {
public:
    FilterNode(Context& context, AudioCallback& audio, const NodeShape& shape)
        : context_(context),
          audio_(audio),
          filter_(pw_filter_new(
              core_.get(), sink_name,
              pw_properties_new(PW_KEY_NODE_NAME, sink_name, PW_KEY_NODE_DESCRIPTION,
                                node_description, PW_KEY_MEDIA_TYPE, "Audio", PW_KEY_MEDIA_CATEGORY,
                                "Filter", PW_KEY_MEDIA_ROLE, "DSP", data_loop_key,
                                context.data_loop_name(), nullptr))) {
        if (!filter_) {
            throw std::system_error(errno, std::generic_category(),
                                    "cannot make a PipeWire filter");
        }
        listen();
        reshape(shape);
        // The library would add our latency only when a neighbour's changes, never when ours does.
        const auto flags =
            static_cast<pw_filter_flags>(PW_FILTER_FLAG_RT_PROCESS | PW_FILTER_FLAG_CUSTOM_LATENCY);
        const int result = pw_filter_connect(filter_.get(), flags, nullptr, 0);
        if (result < 0) {
            throw std::system_error(-result, std::generic_category(),
                                    "cannot connect a PipeWire filter");
        }
    }

    void reshape(const NodeShape& shape) override {
        replace_ports(inputs_, PW_DIRECTION_INPUT, shape.inlets.front().ports);
        replace_ports(outputs_, PW_DIRECTION_OUTPUT, shape.outlet.ports);
        publish_latencies();
    }

    void report_latency(std::size_t frames) override {
        if (std::exchange(latency_frames_, frames) == frames) {
            return;
        }
        spa_process_latency_info latency{};
        latency.rate = static_cast<decltype(latency.rate)>(frames);
        std::array<std::uint8_t, 256> storage{};
        spa_pod_builder builder{};
        spa_pod_builder_init(&builder, storage.data(), storage.size());
        const spa_pod* param =
            spa_process_latency_build(&builder, SPA_PARAM_ProcessLatency, &latency);
        pw_filter_update_params(filter_.get(), nullptr, &param, 1);
        publish_latencies();
    }

    void want_short_blocks(bool wanted) override {
        if (std::exchange(hurried_, wanted) != wanted) {
            const spa_dict_item item{PW_KEY_NODE_LATENCY, wanted ? short_blocks : usual_blocks};
            const spa_dict changes{0, 1, &item};
            pw_filter_update_properties(filter_.get(), nullptr, &changes);
        }
    }

    [[nodiscard]] NodeReport report() const override {
        return {.output = pw_filter_get_node_id(filter_.get()), .running = running()};
    }
    [[nodiscard]] bool lost() const noexcept override {
        return state_ == PW_FILTER_STATE_UNCONNECTED;
    }

private:
    [[nodiscard]] bool running() const noexcept { return state_ == PW_FILTER_STATE_STREAMING; }

    struct Port {
        std::string position;
        void* handle;
    };

    struct Destroy {
        void operator()(pw_filter* filter) const noexcept { pw_filter_destroy(filter); }
    };

    void listen() {
        static const pw_filter_events events = [] {
            pw_filter_events table{};
            table.version = PW_VERSION_FILTER_EVENTS;
            table.process = [](void* self, spa_io_position* position) {
                if (position != nullptr) {
                    static_cast<FilterNode*>(self)->process(position->clock);
                }
            };
            table.state_changed = [](void* data, pw_filter_state, pw_filter_state state,
                                     const char*) {
                auto& self = *static_cast<FilterNode*>(data);
                // An error only passes on a message from the server. The state stays.
                if (state != PW_FILTER_STATE_ERROR) {
                    self.state_ = state;
                    self.audio_.state_changed(self.running());
                }
            };
            table.io_changed = [](void* self, void*, std::uint32_t id, void* area, std::uint32_t) {
                if (id == SPA_IO_Position && area != nullptr) {
                    static_cast<FilterNode*>(self)->audio_.follow_rate(
                        static_cast<int>(static_cast<spa_io_position*>(area)->clock.rate.denom));
                }
            };
            table.param_changed = [](void* self, void* port, std::uint32_t id,
                                     const spa_pod* param) {
                if (id == SPA_PARAM_Latency && port != nullptr && param != nullptr) {
                    static_cast<FilterNode*>(self)->on_latency(port, *param);
                }
            };
            return table;
        }();
        pw_filter_add_listener(filter_.get(), &hook_, &events, this);
    }

    /// Ports whose position is still wanted stay, and so do the links that the user made to them.
    void replace_ports(std::vector<Port>& ports, pw_direction direction, const Positions& wanted) {
        std::vector<Port> others;
        for (const std::string& position : wanted) {
            const auto kept = std::ranges::find(ports, position, &Port::position);
            others.push_back(kept != ports.end() ? *kept : add_port(direction, position));
        }
        context_.between_blocks([&] { ports.swap(others); });
        for (const Port& old : others) {
            if (std::ranges::find(wanted, old.position) == wanted.end()) {
                pw_filter_remove_port(old.handle);
                beyond_.erase(old.handle);
            }
        }
    }

    Port add_port(pw_direction direction, const std::string& position) {
        const std::string name =
            (direction == PW_DIRECTION_INPUT ? "input_" : "output_") + position;
        void* handle = pw_filter_add_port(
            filter_.get(), direction, PW_FILTER_PORT_FLAG_MAP_BUFFERS, 0,
            pw_properties_new(PW_KEY_FORMAT_DSP, "32 bit float mono audio", PW_KEY_PORT_NAME,
                              name.c_str(), PW_KEY_AUDIO_CHANNEL, position.c_str(), nullptr),
            nullptr, 0);
        if (handle == nullptr) {
            throw std::system_error(errno, std::generic_category(), "cannot make the port " + name);
        }
        return {position, handle};
    }

    void on_latency(void* port, const spa_pod& param) {
        const bool is_input = std::ranges::find(inputs_, port, &Port::handle) != inputs_.end();
        if (const auto path =
                parse_latency(param, is_input ? SPA_DIRECTION_OUTPUT : SPA_DIRECTION_INPUT)) {
            beyond_[port] = *path;
            publish_latencies();
        }
    }

    /// Each side's ports pass on what lies beyond the other side's.
    void publish_latencies() noexcept {
        for (const spa_direction direction : {SPA_DIRECTION_INPUT, SPA_DIRECTION_OUTPUT}) {
            PathLatency paths{};
            spa_latency_info_combine_start(&paths, direction);
            for (const auto& [port, path] : beyond_) {
                spa_latency_info_combine(&paths, &path);  // It skips the other direction.
            }
            spa_latency_info_combine_finish(&paths);
            const LatencyParam latency(paths, latency_frames_);
            const spa_pod* param = latency.get();
            for (const Port& port : direction == SPA_DIRECTION_INPUT ? inputs_ : outputs_) {
                pw_filter_update_params(filter_.get(), port.handle, &param, 1);
            }
        }
    }

    /// On the audio thread.
    void process(const spa_io_clock& clock) noexcept {
        const auto frames = static_cast<std::uint32_t>(clock.duration);
        const auto buffer_of = [frames](const Port& port) {
            return static_cast<float*>(pw_filter_get_dsp_buffer(port.handle, frames));
        };
        std::array<const float*, speaker_count> in{};
        std::array<float*, speaker_count> out{};
        std::ranges::transform(inputs_, in.begin(), buffer_of);
        std::ranges::transform(outputs_, out.begin(), buffer_of);
        audio_.run({{in.data(), inputs_.size()}, {out.data(), outputs_.size()}, frames},
                   static_cast<int>(clock.rate.denom));
    }

    Context& context_;
    AudioCallback& audio_;
    std::vector<Port> inputs_;  ///< These two change only between blocks.
    std::vector<Port> outputs_;
    std::map<void*, PathLatency> beyond_;  ///< By port.
    std::size_t latency_frames_ = 0;
    bool hurried_ = false;
    pw_filter_state state_ = PW_FILTER_STATE_CONNECTING;
    Core core_ = context_.connect();
    spa_hook hook_{};
    std::unique_ptr<pw_filter, Destroy> filter_;  ///< Last, as it calls back until destroyed.
};

}  // namespace

std::unique_ptr<Node> make_filter_node(Context& context, AudioCallback& audio,
                                       const NodeShape& shape) {
    return std::make_unique<FilterNode>(context, audio, shape);
}

}  // namespace upmix::pw
