#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "pipewire/volume.hpp"

namespace upmix::pw {

inline constexpr const char* sink_name = "upmix";
inline constexpr const char* output_name = "upmix.output";
/// The sinks that stand beside `sink_name`, each for one kind of stream.
inline constexpr const char* mono_sink_name = "upmix.mono";
inline constexpr const char* stereo_sink_name = "upmix.stereo";
inline constexpr const char* five_one_sink_name = "upmix.5.1";
inline constexpr const char* surround_sink_name = "upmix.surround";
/// These come and go with the apps that play to them.
inline constexpr const char* calls_sink_name = "upmix.calls";
inline constexpr const char* mono_calls_sink_name = "upmix.mono-calls";
[[nodiscard]] std::string app_sink_name(std::size_t slot);
[[nodiscard]] bool is_side_sink(std::string_view name) noexcept;
[[nodiscard]] bool is_our_sink(std::string_view name) noexcept;

/// WirePlumber has metadata of this name while the routing script works.
inline constexpr const char* routing_script_metadata = "upmixd.routing-1";

/// As a stream's target, it stands for the default sink.
inline constexpr const char* follow_default = "-1";
/// The keys that move a stream. The newer holds a serial or a name, and the older an id.
inline constexpr const char* target_key = "target.object";
inline constexpr const char* older_target_key = "target.node";

/// Where a stream lacks these, the graph gives it those of its client.
inline constexpr const char* program_key = "application.process.binary";
inline constexpr const char* icon_key = "application.icon-name";

/// PipeWire reuses an id as soon as its object has gone.
using ObjectId = std::uint32_t;
inline constexpr ObjectId no_object = 0xffffffff;

/// An output port and an input port.
using PortPair = std::pair<ObjectId, ObjectId>;
using Properties = std::map<std::string, std::string, std::less<>>;

/// From a device's port until it is heard, as the device reports it: the sum of three terms.
struct DeviceLatency {
    float quanta = 0;
    std::int32_t frames = 0;
    std::int64_t ns = 0;

    [[nodiscard]] float ms(std::uint32_t quantum, int sample_rate) const noexcept;
};

/// What the server and the session manager say. Plain data.
struct Graph {
    struct Node {
        enum class State : std::uint8_t { idle, running, error };

        ObjectId id = no_object;
        std::string serial;  ///< Never reused.
        std::string name;
        std::string media_class;
        Properties properties{};

        Volume volume{};
        std::uint32_t channels = 0;  ///< Of the app's own format; 0 while unknown.
        bool plays_pcm = false;
        bool plays_bitstream = false;
        bool upmixes = false;     ///< Its client library fills the channels that the app lacks.
        bool is_digital = false;  ///< A sink on S/PDIF or HDMI,
        bool takes_ac3 = false;   ///< for which AC-3 is enabled.
        State state = State::idle;
        std::string error{};       ///< The last that it had, which stays when that state ends.
        unsigned suspensions = 0;  ///< How often it has been suspended, which can be very brief.

        /// Empty if it has none.
        [[nodiscard]] std::string property(std::string_view key) const;
        [[nodiscard]] bool flag(std::string_view key) const;
        [[nodiscard]] int number(std::string_view key, int otherwise) const;
        /// For people: the app's name, or the device's description.
        [[nodiscard]] std::string title() const;

        [[nodiscard]] bool is_sink() const noexcept;
        [[nodiscard]] bool is_source() const noexcept {
            return media_class.starts_with("Audio/Source");
        }
        [[nodiscard]] bool is_ours() const noexcept;
        [[nodiscard]] bool is_playback() const noexcept;
        /// The signals of `upmix test` and the like are none: they choose their sinks themselves.
        [[nodiscard]] bool is_app() const noexcept;
    };
    struct Port {
        ObjectId node = no_object;
        std::uint32_t index = 0;
        std::string position;
        DeviceLatency latency{};  ///< Known only of the first port of each device.
    };
    struct Link {
        /// Known only of the links of the daemon's nodes.
        enum class State : std::uint8_t { idle, ready, error };

        ObjectId from = no_object;  ///< Both are nodes.
        ObjectId to = no_object;
        PortPair ports{no_object, no_object};
        State state = State::idle;
    };
    struct Profile {
        int index = -1;
        std::string name;  ///< "output:analog-surround-51+input:analog-stereo"
        std::string description;
        int priority = 0;
        bool available = true;
    };
    /// The way from one of a card's sinks to a socket. It holds the sink's volume.
    struct DeviceRoute {
        int index = -1;
        int device = -1;  ///< The sink's `card.profile.device`.
        bool available = true;
        Volume volume;
        std::string name{};  ///< "analog-output-headphones"
        std::string type{};  ///< "headphones"
    };
    struct Card {
        ObjectId id = no_object;
        std::string name;
        std::string description;
        std::map<int, Profile> profiles{};    ///< By index.
        Profile profile{};                    ///< The one in force.
        std::map<int, DeviceRoute> routes{};  ///< Those in force, by device.
        std::string form_factor{};
    };

    /// Each lookup gives null for what is not there.
    [[nodiscard]] const Node* find(ObjectId id) const;
    /// Of several, the newest.
    [[nodiscard]] const Node* find_sink(std::string_view name) const;
    /// The node that plays the daemon's output, as a sink or as a filter.
    [[nodiscard]] const Node* find_output() const;
    /// The sink that `node` plays into; of several, the one that it names. Recorders and meters do
    /// not count.
    [[nodiscard]] const Node* target_of(ObjectId node) const;
    [[nodiscard]] const Card* card_of(const Node& sink) const;
    [[nodiscard]] const DeviceRoute* route_of(const Node& sink) const;
    /// The sink called `name`, or else the one that its card has in its present profile.
    [[nodiscard]] const Node* follow_sink(std::string_view name) const;
    /// The sink that a value of `target_key` stands for.
    [[nodiscard]] const Node* resolve(std::string_view target) const;

    [[nodiscard]] std::optional<std::string> find_metadata(ObjectId subject,
                                                           const std::string& key) const;
    /// The name of the sink that someone has moved the stream to. An empty one is the default.
    [[nodiscard]] std::optional<std::string> moved_to(ObjectId stream) const;
    [[nodiscard]] bool is_fed(ObjectId node) const;
    /// Something that is linked to it is running.
    [[nodiscard]] bool is_played_to(ObjectId node) const;
    /// The daemon's `output` has a link to a sink that works.
    [[nodiscard]] bool carries_sound(ObjectId output) const;
    [[nodiscard]] bool is_linked(ObjectId from, ObjectId to) const;
    /// The nodes that sound reaches from `node`, through links and the halves of filters.
    [[nodiscard]] std::vector<const Node*> downstream(const Node& node) const;
    /// Sound that the daemon played to `sink` would come back to it.
    [[nodiscard]] bool feeds_us(const Node& sink) const;
    /// The channel positions of the node's input ports, in their order.
    [[nodiscard]] std::vector<std::string> input_positions(ObjectId node) const;
    [[nodiscard]] std::vector<std::string> output_positions(ObjectId node) const;
    [[nodiscard]] DeviceLatency latency_of(const Node& sink) const;
    /// Those of all the daemon's nodes.
    [[nodiscard]] std::set<ObjectId> our_ports() const;
    /// Each of `from`'s output ports with the input port of `to` that has its position.
    [[nodiscard]] std::set<PortPair> matching_ports(ObjectId from, ObjectId to) const;
    /// Those of `wanted` that have no link, or one in error.
    [[nodiscard]] std::set<PortPair> missing_links(std::set<PortPair> wanted) const;
    /// `device` is the word of the sink or its card, and `jack` only that of its active port.
    enum class Headphones : std::uint8_t { none, device, jack };
    [[nodiscard]] Headphones headphones_of(const Node& sink) const;
    [[nodiscard]] const Volume& volume_of(const Node& sink) const;

    /// Drops an object of any type.
    void remove(ObjectId id);

    std::map<ObjectId, Node> nodes;
    std::map<ObjectId, Port> input_ports;
    std::map<ObjectId, Port> output_ports;
    std::map<ObjectId, Link> links;
    std::map<ObjectId, Card> cards;

    bool managed = false;         ///< A session manager runs.
    bool smart_filters = false;   ///< It can put a filter in front of the default device.
    bool routing_script = false;  ///< It runs our script, which chooses each stream's sink.
    std::map<std::pair<ObjectId, std::string>, std::string> metadata;  ///< By subject and key.
    std::string default_sink;                                          ///< A node's name.
    std::string default_source;
    std::string configured_sink;  ///< The default that the user chose, present or not.
};

/// The part of a sink's name that stays through a change of profile: "alsa_output.usb-Foo-00" of
/// "alsa_output.usb-Foo-00.analog-stereo". A name of another form stays whole.
[[nodiscard]] std::string_view card_stem(std::string_view sink) noexcept;

/// The name of the sink's card, or empty.
[[nodiscard]] std::string card_name(const Graph& graph, const Graph::Node& sink);

}  // namespace upmix::pw
