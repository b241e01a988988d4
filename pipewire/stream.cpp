#include "pipewire/stream.hpp"

#include <pipewire/pipewire.h>
#include <spa/debug/types.h>
#include <spa/param/audio/format-utils.h>
#include <spa/param/audio/type-info.h>
#include <spa/param/props.h>

#include <algorithm>
#include <cerrno>
#include <limits>
#include <system_error>
#include <utility>
#include <vector>

namespace upmix::pw {
namespace {

std::uint32_t channel_named(const std::string& position) noexcept {
    for (const spa_type_info* type = spa_type_audio_channel; type->name != nullptr; ++type) {
        if (position == spa_debug_type_short_name(type->name)) {
            return type->type;
        }
    }
    return SPA_AUDIO_CHANNEL_UNKNOWN;
}

pw_stream_flags flags_for(Stream::Kind kind, bool active) noexcept {
    unsigned flags =
        PW_STREAM_FLAG_AUTOCONNECT | PW_STREAM_FLAG_MAP_BUFFERS | PW_STREAM_FLAG_RT_PROCESS;
    if (kind == Stream::Kind::triggered_playback || kind == Stream::Kind::bitstream) {
        flags |= PW_STREAM_FLAG_TRIGGER;
    }
    if (!active) {
        flags |= PW_STREAM_FLAG_INACTIVE;
    }
    return static_cast<pw_stream_flags>(flags);
}

const spa_pod* build_format(spa_pod_builder& builder, Stream::Kind kind,
                            std::span<const std::string> positions) noexcept {
    if (kind == Stream::Kind::bitstream) {
        spa_audio_info_iec958 format{};
        format.codec = SPA_AUDIO_IEC958_CODEC_AC3;
        format.rate = Ac3Encoder::sample_rate;
        return spa_format_audio_iec958_build(&builder, SPA_PARAM_EnumFormat, &format);
    }
    spa_audio_info_raw format{};
    format.format = SPA_AUDIO_FORMAT_F32P;
    format.channels = static_cast<std::uint32_t>(positions.size());
    std::ranges::transform(positions, format.position, channel_named);
    return spa_format_audio_raw_build(&builder, SPA_PARAM_EnumFormat, &format);
}

}  // namespace

Stream::Buffer::Buffer(Stream& stream) noexcept
    : stream_(stream), buffer_(pw_stream_dequeue_buffer(stream.stream_)) {
    if (buffer_ == nullptr) {
        return;
    }
    const bool captured = stream.kind_ == Kind::capture;
    while (pw_buffer* newer = captured ? pw_stream_dequeue_buffer(stream.stream_) : nullptr) {
        pw_stream_queue_buffer(stream.stream_, std::exchange(buffer_, newer));
    }

    frames_ = captured || buffer_->requested == 0 ? std::numeric_limits<std::size_t>::max()
                                                  : static_cast<std::size_t>(buffer_->requested);
    // Nothing converts a bitstream, so nothing asks for a length.
    if (const spa_io_position* position = stream.position_;
        position != nullptr && stream.kind_ == Kind::bitstream) {
        frames_ = position->clock.duration;
    }
    channel_count_ = std::min<std::size_t>(buffer_->buffer->n_datas, max_ports);
    for (std::size_t channel = 0; channel < channel_count_; ++channel) {
        const spa_data& data = buffer_->buffer->datas[channel];
        const std::uint32_t offset = captured ? std::min(data.chunk->offset, data.maxsize) : 0;
        const std::uint32_t bytes = captured ? data.chunk->size : data.maxsize;
        limit(std::min(bytes, data.maxsize - offset) / sizeof(float));
        if (data.data != nullptr) {
            channels_[channel] = static_cast<float*>(data.data) + offset / sizeof(float);
        }
    }
}

std::span<LinkFrame> Stream::Buffer::link_frames() const noexcept {
    static_assert(sizeof(LinkFrame) == sizeof(float));
    auto* first = reinterpret_cast<LinkFrame*>(channels_.front());
    return {first, first != nullptr ? frames_ : 0};
}

Stream::Buffer::~Buffer() {
    if (buffer_ == nullptr) {
        return;
    }
    if (stream_.kind_ != Kind::capture) {
        for (std::size_t channel = 0; channel < channel_count_; ++channel) {
            *buffer_->buffer->datas[channel].chunk = {
                0, static_cast<std::uint32_t>(frames_ * sizeof(float)), sizeof(float), 0};
        }
    }
    pw_stream_queue_buffer(stream_.stream_, buffer_);
}

Stream::Stream(Context& context, Kind kind, const Properties& properties,
               std::span<const std::string> positions, Handlers handlers, bool active)
    : kind_(kind),
      channel_count_(positions.size()),
      loop_(context.loop()),
      core_(context.connect()),
      handlers_(std::move(handlers)),
      hook_(std::make_unique<spa_hook>()) {
    // With no resampler, samples stay at the graph's rate even while that changes.
    pw_properties* all = pw_properties_new("resample.disable", "true", data_loop_key,
                                           context.data_loop_name(), nullptr);
    for (const auto& [key, value] : properties) {
        pw_properties_set(all, key.c_str(), value.c_str());
    }
    stream_ = pw_stream_new(core_.get(), properties.at(PW_KEY_NODE_NAME).c_str(), all);
    if (stream_ == nullptr) {
        throw std::system_error(errno, std::generic_category(), "cannot make a PipeWire stream");
    }
    listen();

    std::array<std::uint8_t, 1024> storage{};
    spa_pod_builder builder{};
    spa_pod_builder_init(&builder, storage.data(), storage.size());
    const spa_pod* param = build_format(builder, kind, positions);

    const int result =
        pw_stream_connect(stream_, kind == Kind::capture ? PW_DIRECTION_INPUT : PW_DIRECTION_OUTPUT,
                          PW_ID_ANY, flags_for(kind, active), &param, 1);
    if (result < 0) {
        destroy();
        throw std::system_error(-result, std::generic_category(),
                                "cannot connect a PipeWire stream");
    }
}

Stream::~Stream() {
    destroy();
}

void Stream::listen() {
    static const pw_stream_events events = [] {
        pw_stream_events table{};
        table.version = PW_VERSION_STREAM_EVENTS;
        table.process = [](void* data) {
            auto& self = *static_cast<Stream*>(data);
            self.handlers_.process(self);
        };
        table.state_changed = [](void* data, pw_stream_state, pw_stream_state state, const char*) {
            // An error only passes on the session manager's "no node available". The state stays.
            if (state == PW_STREAM_STATE_ERROR) {
                return;
            }
            auto& self = *static_cast<Stream*>(data);
            self.running_ = state == PW_STREAM_STATE_STREAMING;
            self.lost_ = state == PW_STREAM_STATE_UNCONNECTED;
            if (state == PW_STREAM_STATE_PAUSED) {
                pw_stream_flush(self.stream_, false);  // Or it would sound on resuming.
            }
            self.loop_.dispatch([&] { self.handlers_.state_changed(self); });
        };
        table.io_changed = [](void* data, std::uint32_t id, void* area, std::uint32_t) {
            if (id == SPA_IO_Position) {
                static_cast<Stream*>(data)->position_ = static_cast<const spa_io_position*>(area);
            } else if (id == SPA_IO_RateMatch) {
                static_cast<Stream*>(data)->rate_match_ = static_cast<spa_io_rate_match*>(area);
            }
        };
        table.param_changed = [](void* data, std::uint32_t id, const spa_pod* param) {
            auto& self = *static_cast<Stream*>(data);
            if (param != nullptr) {
                self.loop_.dispatch([&] { self.handlers_.param_changed(id, *param); });
            }
        };
        return table;
    }();
    pw_stream_add_listener(stream_, hook_.get(), &events, this);
}

void Stream::destroy() noexcept {
    // Disconnecting stops the audio thread's calls. No handler hears of it: its owner may be
    // half destroyed.
    handlers_.state_changed = Handlers{}.state_changed;
    handlers_.param_changed = Handlers{}.param_changed;
    pw_stream_disconnect(stream_);
    pw_stream_destroy(stream_);
}

ObjectId Stream::id() const noexcept {
    return pw_stream_get_node_id(stream_);
}

void Stream::activate() noexcept {
    pw_stream_set_active(stream_, true);
}

void Stream::publish(const spa_pod* param) noexcept {
    pw_stream_update_params(stream_, &param, 1);
}

void Stream::update_properties(const Properties& properties) noexcept {
    std::vector<spa_dict_item> items;
    for (const auto& [key, value] : properties) {
        items.push_back({key.c_str(), value.c_str()});
    }
    const spa_dict changes{0, static_cast<std::uint32_t>(items.size()), items.data()};
    pw_stream_update_properties(stream_, &changes);
}

void Stream::set_volume(float level, bool mute) noexcept {
    std::array<float, max_ports> levels{};
    levels.fill(level);
    float muted = mute ? 1 : 0;
    pw_stream_set_control(stream_, SPA_PROP_channelVolumes,
                          static_cast<std::uint32_t>(channel_count_), levels.data(), SPA_PROP_mute,
                          1, &muted, 0);
}

void Stream::show_volume(float level, bool mute, float gain) noexcept {
    std::array<float, max_ports> shown{};
    std::array<float, max_ports> applied{};
    shown.fill(level);
    applied.fill(gain);
    float shown_mute = mute ? 1 : 0;
    float applied_mute = 0;
    const auto count = static_cast<std::uint32_t>(channel_count_);
    // Where there is a soft volume, PipeWire applies that and only shows the other.
    pw_stream_set_control(stream_, SPA_PROP_channelVolumes, count, shown.data(),
                          SPA_PROP_softVolumes, count, applied.data(), SPA_PROP_mute, 1,
                          &shown_mute, SPA_PROP_softMute, 1, &applied_mute, 0);

    // PipeWire 1.4 tells nobody of that until the stream has run once, so mixers would show 100%
    // and the next key press would start from there. New properties of our own make it ask again.
    std::array<std::uint8_t, 64> storage{};
    spa_pod_builder builder{};
    spa_pod_builder_init(&builder, storage.data(), storage.size());
    spa_pod_frame object{};
    spa_pod_frame list{};
    spa_pod_builder_push_object(&builder, &object, SPA_TYPE_OBJECT_Props, SPA_PARAM_Props);
    spa_pod_builder_prop(&builder, SPA_PROP_params, 0);
    spa_pod_builder_push_struct(&builder, &list);
    spa_pod_builder_pop(&builder, &list);
    publish(static_cast<const spa_pod*>(spa_pod_builder_pop(&builder, &object)));
}

std::uint64_t Stream::cycle() const noexcept {
    const spa_io_position* position = position_;
    return position == nullptr ? 0 : position->clock.nsec;
}

int Stream::sample_rate() const noexcept {
    const spa_io_position* position = position_;
    return position == nullptr ? 0 : static_cast<int>(position->clock.rate.denom);
}

void Stream::trigger() noexcept {
    // PipeWire 0.3.65 calls a stream only once its converter has asked for frames, and a bitstream
    // goes past the converter.
    const spa_io_position* position = position_;
    if (spa_io_rate_match* wish = rate_match_;
        kind_ == Kind::bitstream && wish != nullptr && position != nullptr) {
        wish->size = static_cast<std::uint32_t>(position->clock.duration);
    }
    pw_stream_trigger_process(stream_);
}

}  // namespace upmix::pw
