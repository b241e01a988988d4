#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace upmix::daemon {

inline constexpr const char* sink_name = "upmix";
inline constexpr const char* output_name = "upmix.output";
/// As a stream's target, it stands for the default sink.
inline constexpr const char* follow_default = "-1";

/// PipeWire reuses an id as soon as its object has gone.
using ObjectId = std::uint32_t;
inline constexpr ObjectId no_object = 0xffffffff;

/// What the server's registry and its default metadata say. Plain data.
struct Graph {
    struct Node {
        ObjectId id = no_object;
        std::string serial;  ///< Never reused.
        std::string name;
        std::string application;
        std::string media_class;

        [[nodiscard]] bool is_sink() const noexcept;
        [[nodiscard]] bool is_ours() const noexcept;
        [[nodiscard]] bool is_playback() const noexcept;
    };
    struct InputPort {
        ObjectId node = no_object;
        std::uint32_t index = 0;
        std::string position;
    };
    struct Link {
        ObjectId from = no_object;  ///< Both are nodes.
        ObjectId to = no_object;
    };

    /// Each lookup gives null for what is not there.
    [[nodiscard]] const Node* find(ObjectId id) const;
    [[nodiscard]] const Node* find_sink(std::string_view name) const;
    /// The sink that `node` plays into. Recorders and meters do not count.
    [[nodiscard]] const Node* target_of(ObjectId node) const;

    /// The name of the sink that someone has moved the stream to. An empty one is the default.
    [[nodiscard]] std::optional<std::string> moved_to(ObjectId stream) const;
    [[nodiscard]] bool is_fed(ObjectId node) const;
    [[nodiscard]] bool is_linked(ObjectId from, ObjectId to) const;
    /// The channel positions of the node's input ports, in their order.
    [[nodiscard]] std::vector<std::string> input_positions(ObjectId node) const;

    /// Drops an object of any type.
    void remove(ObjectId id);

    std::map<ObjectId, Node> nodes;
    std::map<ObjectId, InputPort> input_ports;
    std::map<ObjectId, Link> links;
    std::map<std::pair<ObjectId, std::string>, std::string> metadata;  ///< By subject and key.
    std::string default_sink;                                          ///< A node's name.
};

}  // namespace upmix::daemon
