#include "pipewire/stream_properties.hpp"

#include <pipewire/keys.h>

namespace upmix::pw {
namespace {

constexpr const char* group_name = "upmixd";

Properties stream_properties(const std::string& name, const std::string& description) {
    return {
        {PW_KEY_NODE_NAME, name},
        {PW_KEY_NODE_DESCRIPTION, description},
        {PW_KEY_MEDIA_TYPE, "Audio"},
        {PW_KEY_NODE_VIRTUAL, "true"},
        {PW_KEY_NODE_GROUP, group_name},       // One clock drives all the streams.
        {PW_KEY_NODE_LINK_GROUP, group_name},  // The output is never linked back to a sink.
        // The daemon looks after these itself, so WirePlumber 0.5 is to remember nothing.
        {"state.restore-props", "false"},
        {"state.restore-target", "false"},
    };
}

}  // namespace

Properties sink_properties(const Inlet& inlet, const Properties& added) {
    Properties properties = stream_properties(inlet.name, inlet.description);
    properties[PW_KEY_MEDIA_CLASS] = "Audio/Sink";
    properties[PW_KEY_DEVICE_ICON_NAME] = "audio-speakers";
    // WirePlumber 0.4 restores no old volume to a node that claims a route.
    properties["device.routes"] = "1";
    properties["filter.smart.name"] = inlet.name;
    properties["filter.smart.targetable"] = "true";
    properties.insert(added.begin(), added.end());
    if (is_side_sink(inlet.name)) {
        properties[PW_KEY_PRIORITY_SESSION] = "-2";  // Of ours, only the main sink is the default.
        // Of smart filters in one link group, the first gets the apps.
        if (const auto after = properties.find("filter.smart.after"); after != properties.end()) {
            after->second.insert(1, std::string(" \"") + sink_name + '"');
        }
    }
    return properties;
}

Properties output_properties(const Outlet& outlet) {
    Properties properties = stream_properties(output_name, node_description);
    properties[PW_KEY_MEDIA_NAME] = "Upmixed sound";
    if (outlet.hidden) {
        properties[PW_KEY_MEDIA_CLASS] = "Stream/Output/Audio/Internal";
    }
    properties[PW_KEY_NODE_AUTOCONNECT] = outlet.self_linked ? "false" : "true";
    // A passive link lets the device sleep while no app plays.
    properties[PW_KEY_NODE_PASSIVE] = outlet.keep_alive ? "false" : "true";
    // With no value at all, the session manager would restore a target from an earlier run.
    properties[PW_KEY_TARGET_OBJECT] = outlet.target.empty() ? follow_default : outlet.target;
    // The daemon carries out a move itself, if it is safe. WirePlumber 0.4 does not wait for that.
    properties["node.dont-move"] = "true";
    properties["channelmix.upmix"] = "false";
    if (outlet.encoder) {
        // Another device may have no decoder behind it. Each version has its own key for that.
        properties[PW_KEY_NODE_DONT_RECONNECT] = "true";
        properties["node.dont-fallback"] = "true";
        properties[PW_KEY_NODE_EXCLUSIVE] = "true";
        properties[PW_KEY_NODE_FORCE_RATE] = std::to_string(Ac3Encoder::sample_rate);
    }
    return properties;
}

}  // namespace upmix::pw
