#include "pipewire/params.hpp"

#include <spa/param/audio/iec958.h>
#include <spa/param/audio/raw.h>
#include <spa/param/format.h>
#include <spa/param/param.h>
#include <spa/param/props.h>
#include <spa/pod/iter.h>
#include <spa/pod/parser.h>
#include <spa/utils/string.h>

#include <algorithm>
#include <optional>

#include "pipewire/latency.hpp"

namespace upmix::pw {
namespace {

constexpr const char* client_upmix_key = "channelmix.upmix";

/// The value under `key`; of a choice, its default. Null if there is none.
const spa_pod* member(const spa_pod& object, std::uint32_t key) noexcept {
    const spa_pod_prop* found = spa_pod_find_prop(&object, nullptr, key);
    std::uint32_t count = 0;
    std::uint32_t choice = 0;
    return found == nullptr ? nullptr : spa_pod_get_values(&found->value, &count, &choice);
}

template <typename Type>
std::optional<Type> read_member(const spa_pod& object, std::uint32_t key,
                                int (*get)(const spa_pod*, Type*)) noexcept {
    const spa_pod* pod = member(object, key);
    Type value{};
    return pod != nullptr && get(pod, &value) >= 0 ? std::optional(value) : std::nullopt;
}

int int_member(const spa_pod& object, std::uint32_t key, int otherwise) noexcept {
    return read_member(object, key, spa_pod_get_int).value_or(otherwise);
}

std::string text_member(const spa_pod& object, std::uint32_t key) {
    return read_member(object, key, spa_pod_get_string).value_or("");
}

bool is_available(const spa_pod& object, std::uint32_t key) noexcept {
    return read_member(object, key, spa_pod_get_id) != SPA_PARAM_AVAILABILITY_no;
}

/// The value that follows `name` in a structure of names and values. Null if there is none.
const spa_pod* named_value(const spa_pod* structure, const char* name) noexcept {
    if (structure == nullptr) {
        return nullptr;
    }
    spa_pod_parser parser{};
    spa_pod_frame frame{};
    spa_pod_parser_pod(&parser, structure);
    if (spa_pod_parser_push_struct(&parser, &frame) < 0) {
        return nullptr;
    }
    std::int32_t count = 0;
    spa_pod_parser_get_int(&parser, &count);  // Some start with the number of pairs.
    const char* key = nullptr;
    spa_pod* value = nullptr;
    while (spa_pod_parser_get_string(&parser, &key) >= 0 &&
           spa_pod_parser_get_pod(&parser, &value) >= 0) {
        if (spa_streq(key, name)) {
            return value;
        }
    }
    return nullptr;
}

/// Only a digital output has the list.
void read_codecs(const spa_pod& props, Graph::Node& sink) noexcept {
    if (const spa_pod* array = member(props, SPA_PROP_iec958Codecs)) {
        std::array<std::uint32_t, 32> codecs{};
        spa_pod_copy_array(array, SPA_TYPE_Id, codecs.data(), codecs.size());
        sink.is_digital = true;
        sink.takes_ac3 = std::ranges::count(codecs, SPA_AUDIO_IEC958_CODEC_AC3) > 0;
    }
}

Graph::Profile read_profile(const spa_pod& param) {
    return {int_member(param, SPA_PARAM_PROFILE_index, -1),
            text_member(param, SPA_PARAM_PROFILE_name),
            text_member(param, SPA_PARAM_PROFILE_description),
            int_member(param, SPA_PARAM_PROFILE_priority, 0),
            is_available(param, SPA_PARAM_PROFILE_available)};
}

}  // namespace

bool read_volume(const spa_pod& props, Volume& volume) {
    const std::optional<bool> mute = read_member(props, SPA_PROP_mute, spa_pod_get_bool);
    volume.mute = mute.value_or(volume.mute);
    std::array<float, SPA_AUDIO_MAX_CHANNELS> gains{};
    const spa_pod* array = member(props, SPA_PROP_channelVolumes);
    const std::uint32_t count =
        array == nullptr ? 0
                         : spa_pod_copy_array(array, SPA_TYPE_Float, gains.data(), gains.size());
    if (count > 0) {
        volume.channels.assign(gains.begin(), gains.begin() + count);
    }
    return mute || count > 0;
}

void read_node_param(std::uint32_t id, const spa_pod& param, Graph::Node& node) {
    if (id == SPA_PARAM_Props) {
        read_volume(param, node.volume);
        read_codecs(param, node);
        if (const spa_pod* upmixes =
                named_value(member(param, SPA_PROP_params), client_upmix_key)) {
            spa_pod_get_bool(upmixes, &node.upmixes);
        }
    } else if (id == SPA_PARAM_EnumFormat || id == SPA_PARAM_Format) {
        const bool pcm =
            read_member(param, SPA_FORMAT_mediaSubtype, spa_pod_get_id) == SPA_MEDIA_SUBTYPE_raw;
        (pcm ? node.plays_pcm : node.plays_bitstream) = true;
        // An app lists the format that it prefers first.
        if (pcm && (node.channels == 0 || id == SPA_PARAM_Format)) {
            node.channels = std::max(0, int_member(param, SPA_FORMAT_AUDIO_channels, 0));
        }
    }
}

void read_port_param(const spa_pod& param, Graph::Port& port) {
    if (const std::optional<PathLatency> path = parse_latency(param, SPA_DIRECTION_INPUT)) {
        // Apps take the middle of the range too.
        port.latency = {(path->min_quantum + path->max_quantum) / 2,
                        static_cast<std::int32_t>(path->min_rate + path->max_rate) / 2,
                        static_cast<std::int64_t>(path->min_ns + path->max_ns) / 2};
    }
}

void read_card_param(std::uint32_t id, const spa_pod& param, Graph::Card& card) {
    if (id == SPA_PARAM_EnumProfile) {
        const Graph::Profile profile = read_profile(param);
        card.profiles[profile.index] = profile;
    } else if (id == SPA_PARAM_Profile) {
        card.profile = read_profile(param);
    } else if (id == SPA_PARAM_Route) {
        Graph::DeviceRoute route{int_member(param, SPA_PARAM_ROUTE_index, -1),
                                 int_member(param, SPA_PARAM_ROUTE_device, -1),
                                 is_available(param, SPA_PARAM_ROUTE_available),
                                 {},
                                 text_member(param, SPA_PARAM_ROUTE_name)};
        const spa_pod* type = named_value(member(param, SPA_PARAM_ROUTE_info), "port.type");
        if (const char* text = nullptr; type != nullptr && spa_pod_get_string(type, &text) >= 0) {
            route.type = text;
        }
        if (const spa_pod* props = member(param, SPA_PARAM_ROUTE_props)) {
            read_volume(*props, route.volume);
        }
        card.routes[route.device] = route;
    }
}

const spa_pod* ParamBuilder::volume(const Volume& volume) noexcept {
    return add_volume(SPA_PARAM_Props, volume);
}

const spa_pod* ParamBuilder::route_volume(const Graph::DeviceRoute& route,
                                          const Volume& volume) noexcept {
    spa_pod_frame frame{};
    spa_pod_builder_push_object(&builder_, &frame, SPA_TYPE_OBJECT_ParamRoute, SPA_PARAM_Route);
    spa_pod_builder_add(&builder_, SPA_PARAM_ROUTE_index, SPA_POD_Int(route.index),
                        SPA_PARAM_ROUTE_device, SPA_POD_Int(route.device), SPA_PARAM_ROUTE_save,
                        SPA_POD_Bool(true), 0);
    spa_pod_builder_prop(&builder_, SPA_PARAM_ROUTE_props, 0);
    add_volume(SPA_PARAM_Route, volume);
    return close(frame);
}

const spa_pod* ParamBuilder::profile(int index) noexcept {
    spa_pod_frame frame{};
    spa_pod_builder_push_object(&builder_, &frame, SPA_TYPE_OBJECT_ParamProfile, SPA_PARAM_Profile);
    spa_pod_builder_add(&builder_, SPA_PARAM_PROFILE_index, SPA_POD_Int(index),
                        SPA_PARAM_PROFILE_save, SPA_POD_Bool(true), 0);
    return close(frame);
}

const spa_pod* ParamBuilder::no_client_upmix() noexcept {
    spa_pod_frame frame{};
    spa_pod_frame pairs{};
    spa_pod_builder_push_object(&builder_, &frame, SPA_TYPE_OBJECT_Props, SPA_PARAM_Props);
    spa_pod_builder_prop(&builder_, SPA_PROP_params, 0);
    spa_pod_builder_push_struct(&builder_, &pairs);
    spa_pod_builder_string(&builder_, client_upmix_key);
    spa_pod_builder_bool(&builder_, false);
    close(pairs);
    return close(frame);
}

const spa_command* ParamBuilder::command(std::uint32_t id) noexcept {
    spa_pod_frame frame{};
    spa_pod_builder_push_object(&builder_, &frame, SPA_TYPE_COMMAND_Node, id);
    return reinterpret_cast<const spa_command*>(close(frame));
}

const spa_pod* ParamBuilder::add_volume(std::uint32_t id, const Volume& volume) noexcept {
    spa_pod_frame frame{};
    spa_pod_builder_push_object(&builder_, &frame, SPA_TYPE_OBJECT_Props, id);
    spa_pod_builder_prop(&builder_, SPA_PROP_channelVolumes, 0);
    spa_pod_builder_array(&builder_, sizeof(float), SPA_TYPE_Float,
                          static_cast<std::uint32_t>(volume.channels.size()),
                          volume.channels.data());
    spa_pod_builder_prop(&builder_, SPA_PROP_mute, 0);
    spa_pod_builder_bool(&builder_, volume.mute);
    return close(frame);
}

const spa_pod* ParamBuilder::close(spa_pod_frame& frame) noexcept {
    return static_cast<const spa_pod*>(spa_pod_builder_pop(&builder_, &frame));
}

}  // namespace upmix::pw
