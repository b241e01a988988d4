#pragma once

#include <cstddef>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "engine/bitstream/ac3_encoder.hpp"
#include "engine/callback.hpp"
#include "engine/wiring.hpp"
#include "pipewire/context.hpp"
#include "pipewire/graph.hpp"
#include "pipewire/inlet_gate.hpp"

namespace upmix::pw {

inline constexpr const char* node_description = "Surround Upmix";
/// With these, a turn of the head reaches the output within 30 ms.
inline constexpr const char* short_blocks = "256/48000";
/// A node cannot take a wish back, so it asks for PipeWire's default instead.
inline constexpr const char* usual_blocks = "1024/48000";

/// A set of ports that apps play into.
struct Inlet {
    std::string name;
    std::string description;
    const Layout* layout = nullptr;
    Positions ports;          ///< One for each channel of `layout`.
    unsigned generation = 0;  ///< A new one replaces a sink that is otherwise the same.

    bool operator==(const Inlet&) const = default;
};

/// An inlet that comes and goes with an app, and makes no break in the sound of the others.
struct AppInlet {
    Inlet inlet;
    std::size_t slot = 0;  ///< The engine's.
    /// The session manager has given it ports. Until then it must rest, while the others run.
    bool set_up = false;
};

/// By the name of the inlet. One that is not here is open.
using Gates = std::map<std::string, InletGate::Mode>;

/// The port of a device that one of the output's ports is linked to.
struct Socket {
    std::string port;    ///< The position of the output's.
    std::string device;  ///< A node's name.
    std::string position;

    bool operator==(const Socket&) const = default;
};

/// The stream that carries the result to the speakers.
struct Outlet {
    Positions ports;
    std::string target;        ///< A node's name. Empty leaves the choice to the session manager.
    bool self_linked = false;  ///< The session manager leaves it alone.
    bool keep_alive = false;
    bool hidden = false;      ///< Mixers, and programs that pull in every stream, do not see it.
    bool closed = false;      ///< There is none, so that another player can have the device alone.
    unsigned generation = 0;  ///< A new one replaces a stream that is otherwise the same.
    /// With one, `ports` are its channels, and the stream carries a bitstream to `target` alone.
    std::shared_ptr<Ac3Encoder> encoder{};
    /// With these it plays to several devices, whose latency is then for `report_latency` to tell.
    std::vector<Socket> sockets{};

    bool operator==(const Outlet&) const = default;
};

/// What cannot change without a break in the sound.
struct NodeShape {
    bool filter = false;
    std::vector<Inlet> inlets;          ///< The first is `sink_name`. A filter has no other.
    std::vector<const Layout*> inputs;  ///< The engine's, in its order.
    Outlet outlet;

    bool operator==(const NodeShape&) const = default;
};

/// A volume as one slider and one switch show it.
struct Fader {
    float level = 1;  ///< Linear.
    bool mute = false;

    [[nodiscard]] float gain() const noexcept { return mute ? 0 : level; }
    bool operator==(const Fader&) const = default;
};

/// What a node is doing at one moment.
struct NodeReport {
    struct Sink {
        ObjectId id = no_object;  ///< Until the server has made it.
        std::string name;
        bool draining = false;     ///< The shape no longer has it. It plays until it is closed.
        std::uint64_t blocks = 0;  ///< How many it has received.
        bool active = true;        ///< It runs whenever the others do.
        bool running = false;
        bool shut = false;  ///< Its gate has faded out.
    };

    std::vector<Sink> sinks{};    ///< A filter has none.
    ObjectId output = no_object;  ///< None while the outlet is closed.
    bool running = false;
    std::uint64_t blocks = 0;  ///< How many the output has played.
};

/// What people have set in a mixer.
struct MixerRequests {
    std::optional<Fader> sinks;   ///< It has no effect of itself.
    std::optional<Fader> output;  ///< PipeWire applies it.
};

/// The daemon's presence in the graph. It runs an `AudioCallback`, and tells it of every change
/// of state.
class Node {
public:
    virtual ~Node() = default;

    /// Takes a new shape of the same kind, and keeps the links that it can. If it throws a
    /// `std::runtime_error`, the node is fit only to be destroyed.
    virtual void reshape(const NodeShape& shape) = 0;
    /// Opens those that are new, and lets those that are missing drain. It throws as `reshape`
    /// does.
    virtual void set_app_inlets(std::span<const AppInlet> /*inlets*/) {}
    virtual void set_gates(const Gates& /*gates*/) {}
    /// `reshape` removes no sink, as apps may still play to it. This does, without a break.
    virtual void close_sink(ObjectId /*id*/) {}
    /// Adds these to the properties of every sink, present and future.
    virtual void set_sink_properties(const Properties& /*properties*/) {}
    /// Tells the graph how far the output lags the input.
    virtual void report_latency(std::size_t frames) = 0;
    /// The session manager gives a stream its ports, and new ones know of no latency.
    virtual void ports_changed() {}

    /// Keeps the graph running even when no app does.
    virtual void hold_awake(bool /*held*/) {}
    /// Asks the graph for `short_blocks`, or no longer does.
    virtual void want_short_blocks(bool wanted) = 0;
    /// Shows mixers `fader`, and applies `gain`. A filter has no volume.
    virtual void show_volume(const Fader& /*fader*/, float /*gain*/) {}
    /// Sets the slider that mixers show for the output.
    virtual void set_output_volume(const Fader& /*fader*/) {}
    /// Those since the last call.
    [[nodiscard]] virtual MixerRequests take_mixer_requests() { return {}; }

    // While the outlet carries a bitstream.

    /// The device cannot turn it down, so this does. It is silent until then.
    virtual void set_bitstream_gain(float /*gain*/) noexcept {}
    /// In frames, after the engine's.
    [[nodiscard]] virtual std::size_t encoding_latency() const noexcept { return 0; }
    /// Sound has left the engine, but not the node.
    [[nodiscard]] virtual bool holds_sound() const noexcept { return false; }

    [[nodiscard]] virtual NodeReport report() const = 0;
    /// Someone has destroyed it on the server.
    [[nodiscard]] virtual bool lost() const noexcept = 0;
};

/// Sinks that apps can play to, and a stream for the speakers. It has none until `reshape`.
/// `changed` is called, from any thread, when there is a volume request or news of the bitstream.
[[nodiscard]] std::unique_ptr<Node> make_sink_node(Context& context, AudioCallback& audio,
                                                   Handler changed);

/// One `pw_filter`, which is linked by hand and needs no session manager.
[[nodiscard]] std::unique_ptr<Node> make_filter_node(Context& context, AudioCallback& audio,
                                                     const NodeShape& shape);

}  // namespace upmix::pw
