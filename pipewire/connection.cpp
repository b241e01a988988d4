#include "pipewire/connection.hpp"

#include <pipewire/extensions/metadata.h>
#include <pipewire/pipewire.h>
#include <spa/node/command.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <span>
#include <utility>

#include "pipewire/binding.hpp"
#include "pipewire/default_metadata.hpp"
#include "pipewire/own_links.hpp"
#include "pipewire/params.hpp"

namespace upmix::pw {
namespace {

std::string text_of(const spa_dict* properties, const char* key) {
    const char* value = spa_dict_lookup(properties, key);
    return value == nullptr ? "" : value;
}

std::uint32_t number_of(const spa_dict* properties, const char* key) noexcept {
    std::uint32_t number = no_object;
    spa_atou32(spa_dict_lookup(properties, key), &number, 10);
    return number;
}

void copy_properties(const spa_dict& from, Properties& to) {
    for (const spa_dict_item& item : std::span(from.items, from.n_items)) {
        to[item.key] = item.value != nullptr ? item.value : "";
    }
}

Graph::Node::State state_of(const pw_node_info& node) noexcept {
    using enum Graph::Node::State;
    return node.state == PW_NODE_STATE_ERROR     ? error
           : node.state == PW_NODE_STATE_RUNNING ? running
                                                 : idle;
}

Graph::Link::State state_of(const pw_link_info& link) noexcept {
    using enum Graph::Link::State;
    return link.state == PW_LINK_STATE_ERROR    ? error
           : link.state >= PW_LINK_STATE_PAUSED ? ready
                                                : idle;
}

}  // namespace

/// Holds the proxies, and turns their events into a `Graph`.
class Connection::Listener {
public:
    Listener(Context& context, Handler changed)
        : core_(context.connect()),
          loop_(context.loop()),
          changed_(std::move(changed)),
          registry_(pw_core_get_registry(core_.get(), PW_VERSION_REGISTRY, 0)),
          metadata_(loop_, *registry_, graph, [this] { unsettle(); }) {
        static const pw_core_events core_events = [] {
            pw_core_events events{};
            events.version = PW_VERSION_CORE_EVENTS;
            events.done = on_done;
            events.error = on_error;
            return events;
        }();
        static const pw_registry_events registry_events{PW_VERSION_REGISTRY_EVENTS, on_global,
                                                        on_global_remove};
        pw_core_add_listener(core_.get(), &core_hook_, &core_events, this);
        pw_registry_add_listener(registry_.get(), &registry_hook_, &registry_events, this);
        unsettle();
    }

    Listener(const Listener&) = delete;
    Listener& operator=(const Listener&) = delete;

    ~Listener() {
        links.clear();
        spa_hook_remove(&registry_hook_);
        spa_hook_remove(&core_hook_);
    }

    DefaultMetadata& metadata() noexcept { return metadata_; }

    void set_node_param(ObjectId id, std::uint32_t kind, const spa_pod* param) {
        if (auto* node = proxy<pw_node>(id)) {
            pw_node_set_param(node, kind, 0, param);
            unsettle();
        }
    }

    void send_command(ObjectId id, std::uint32_t command) {
        if (auto* node = proxy<pw_node>(id)) {
            pw_node_send_command(node, ParamBuilder().command(command));
        }
    }

    void set_card_param(ObjectId id, std::uint32_t kind, const spa_pod* param) {
        if (auto* device = proxy<pw_device>(id)) {
            pw_device_set_param(device, kind, 0, param);
            unsettle();
        }
    }

    void keep_links(const std::set<PortPair>& pairs, bool passive) {
        links.keep(*core_, pairs, passive);
    }

    Graph graph;
    OwnLinks links;
    std::optional<int> awaited_reply;
    bool ready = false;
    bool lost = false;

private:
    struct DestroyRegistry {
        void operator()(pw_registry* registry) const noexcept {
            pw_proxy_destroy(reinterpret_cast<pw_proxy*>(registry));
        }
    };

    /// An object whose events are listened to.
    struct Watched {
        Watched(Listener& owner, ObjectId object, const char* type, std::uint32_t version,
                const void* events)
            : listener(owner),
              id(object),
              binding(*owner.registry_, object, type, version, events, this) {}

        Listener& listener;
        ObjectId id;
        Binding binding;
    };

    template <typename Interface>
    Interface* proxy(ObjectId id) {
        const auto found = watched_.find(id);
        return found == watched_.end() ? nullptr : found->second.binding.as<Interface>();
    }

    template <typename Events>
    void bind(ObjectId id, const char* type, std::uint32_t version, const Events& events) {
        watched_.try_emplace(id, *this, id, type, version, &events);
    }

    /// A device's node and ports arrive as separate events. A round trip collects them all.
    void unsettle() noexcept { awaited_reply = pw_core_sync(core_.get(), PW_ID_CORE, 0); }

    /// For an event that is complete in itself.
    void note_change() noexcept {
        if (!awaited_reply) {
            unsettle();
        }
    }

    void add(ObjectId id, std::string_view type, const spa_dict* properties) {
        if (type == PW_TYPE_INTERFACE_Node) {
            add_node(id, properties);
        } else if (type == PW_TYPE_INTERFACE_Port &&
                   text_of(properties, PW_KEY_FORMAT_DSP).ends_with("audio")) {
            add_port(id, properties);
        } else if (type == PW_TYPE_INTERFACE_Link) {
            add_link(id, properties);
        } else if (type == PW_TYPE_INTERFACE_Device &&
                   text_of(properties, PW_KEY_MEDIA_CLASS) == "Audio/Device") {
            add_card(id, properties);
        } else if (type == PW_TYPE_INTERFACE_Metadata) {
            add_metadata(id, text_of(properties, PW_KEY_METADATA_NAME));
        } else {
            if (type == PW_TYPE_INTERFACE_Client) {
                clients_.try_emplace(id);
                metadata_.reread_soon();
            }
            return;
        }
        unsettle();
    }

    void add_node(ObjectId id, const spa_dict* properties) {
        static const pw_node_events events{PW_VERSION_NODE_EVENTS, on_node_info, on_node_param};
        Graph::Node& node = graph.nodes[id] = {id, text_of(properties, PW_KEY_OBJECT_SERIAL),
                                               text_of(properties, PW_KEY_NODE_NAME),
                                               text_of(properties, PW_KEY_MEDIA_CLASS)};
        copy_properties(*properties, node.properties);
        if (node.is_ours()) {
            watch_our_links();
        }
        if (node.media_class.find("Audio") == std::string::npos) {
            return;
        }
        // First, so that the server tells of it before the stream.
        if (const ObjectId client = number_of(properties, PW_KEY_CLIENT_ID);
            node.is_app() && clients_.contains(client)) {
            static const pw_client_events told{PW_VERSION_CLIENT_EVENTS, on_client_info, nullptr};
            bind(client, PW_TYPE_INTERFACE_Client, PW_VERSION_CLIENT, told);
        }
        bind(id, PW_TYPE_INTERFACE_Node, PW_VERSION_NODE, events);
        // Asking a device for its formats would open it.
        std::array<std::uint32_t, 3> wanted{SPA_PARAM_Props, SPA_PARAM_EnumFormat,
                                            SPA_PARAM_Format};
        const std::uint32_t count = node.name == output_name ? 1
                                    : node.is_ours()         ? 0
                                    : node.is_playback()     ? 3
                                    : node.is_sink()         ? 1
                                                             : 0;
        if (auto* bound = proxy<pw_node>(id); bound != nullptr && count > 0) {
            pw_node_subscribe_params(bound, wanted.data(), count);
        }
    }

    void add_port(ObjectId id, const spa_dict* properties) {
        static const pw_port_events events{PW_VERSION_PORT_EVENTS, nullptr, on_port_param};
        const bool is_input = text_of(properties, PW_KEY_PORT_DIRECTION) == "in";
        const Graph::Port& port = (is_input ? graph.input_ports : graph.output_ports)[id] = {
            number_of(properties, PW_KEY_NODE_ID), number_of(properties, PW_KEY_PORT_ID),
            text_of(properties, PW_KEY_AUDIO_CHANNEL)};
        // A port can be announced before its node.
        const Graph::Node* owner = graph.find(port.node);
        if (is_input && port.index == 0 &&
            (owner == nullptr || (owner->is_sink() && !owner->is_ours()))) {
            bind(id, PW_TYPE_INTERFACE_Port, PW_VERSION_PORT, events);
            std::uint32_t wanted = SPA_PARAM_Latency;
            if (auto* bound = proxy<pw_port>(id)) {
                pw_port_subscribe_params(bound, &wanted, 1);
            }
        }
    }

    void add_link(ObjectId id, const spa_dict* properties) {
        graph.links[id] = {number_of(properties, PW_KEY_LINK_OUTPUT_NODE),
                           number_of(properties, PW_KEY_LINK_INPUT_NODE),
                           {number_of(properties, PW_KEY_LINK_OUTPUT_PORT),
                            number_of(properties, PW_KEY_LINK_INPUT_PORT)}};
        watch_our_links();
    }

    /// A link can be announced before its nodes, so both lead here.
    void watch_our_links() {
        static const pw_link_events events{PW_VERSION_LINK_EVENTS, on_link_info};
        const auto is_ours = [this](ObjectId id) {
            const Graph::Node* node = graph.find(id);
            return node != nullptr && node->is_ours();
        };
        for (const auto& [id, link] : graph.links) {
            if (is_ours(link.from) || is_ours(link.to)) {
                bind(id, PW_TYPE_INTERFACE_Link, PW_VERSION_LINK, events);
            }
        }
    }

    void add_card(ObjectId id, const spa_dict* properties) {
        static const pw_device_events events{PW_VERSION_DEVICE_EVENTS, on_card_info, on_card_param};
        graph.cards[id] = {id, text_of(properties, PW_KEY_DEVICE_NAME),
                           text_of(properties, PW_KEY_DEVICE_DESCRIPTION)};
        bind(id, PW_TYPE_INTERFACE_Device, PW_VERSION_DEVICE, events);
    }

    void add_metadata(ObjectId id, const std::string& name) {
        if (name == "default") {
            metadata_.attach(id);
        } else if (name == "filters") {
            filters_id_ = id;
            graph.smart_filters = true;
        } else if (name == routing_script_metadata) {
            script_id_ = id;
            graph.routing_script = true;
        }
    }

    void settle() {
        metadata_.settle();
        if (ready || !metadata_.awaits_entries()) {
            awaited_reply.reset();
            ready = true;
        }
    }

    void remove(ObjectId id) {
        watched_.erase(id);
        links.forget_port(id);
        graph.remove(id);
        metadata_.remove(id);
        if (id == filters_id_) {
            filters_id_ = no_object;
            graph.smart_filters = false;
        } else if (id == script_id_) {
            script_id_ = no_object;
            graph.routing_script = false;
        } else if (clients_.erase(id) > 0) {
            metadata_.reread_soon();
        }
        unsettle();
        if (metadata_.has_blocked_client()) {
            loop_.dispatch(changed_);
        }
    }

    static Listener& self(void* data) noexcept { return *static_cast<Listener*>(data); }

    static Watched& watched(void* data) noexcept { return *static_cast<Watched*>(data); }

    static void on_done(void* data, ObjectId id, int reply) noexcept {
        if (id != PW_ID_CORE) {
            return;
        }
        if (reply == self(data).awaited_reply) {
            self(data).settle();
        }
        self(data).loop_.dispatch(self(data).changed_);
    }

    /// Any other error concerns one object, such as a stream with nothing to link to.
    static void on_error(void* data, ObjectId id, int /*reply*/, int result,
                         const char* /*message*/) noexcept {
        if (id == PW_ID_CORE && (result == -EPIPE || result == -ECONNRESET)) {
            self(data).lost = true;
            self(data).loop_.dispatch(self(data).changed_);
        }
    }

    static void on_global(void* data, ObjectId id, std::uint32_t /*permissions*/, const char* type,
                          std::uint32_t /*version*/, const spa_dict* properties) noexcept {
        if (properties != nullptr) {
            self(data).add(id, type, properties);
        }
    }

    static void on_global_remove(void* data, ObjectId id) noexcept { self(data).remove(id); }

    static void on_client_info(void* data, const pw_client_info* info) noexcept {
        Properties& inherited = watched(data).listener.clients_[watched(data).id];
        for (const char* key : {program_key, icon_key}) {
            if (const char* value =
                    info->props != nullptr ? spa_dict_lookup(info->props, key) : nullptr) {
                inherited[key] = value;
            }
        }
    }

    static void on_node_info(void* data, const pw_node_info* info) noexcept {
        Listener& listener = watched(data).listener;
        Graph::Node& node = listener.graph.nodes[watched(data).id];
        if ((info->change_mask & PW_NODE_CHANGE_MASK_PROPS) != 0 && info->props != nullptr) {
            copy_properties(*info->props, node.properties);
            const auto client = listener.clients_.find(number_of(info->props, PW_KEY_CLIENT_ID));
            if (client != listener.clients_.end()) {
                node.properties.insert(client->second.begin(), client->second.end());
            }
        }
        node.state = state_of(*info);
        if ((info->change_mask & PW_NODE_CHANGE_MASK_STATE) != 0 &&
            info->state == PW_NODE_STATE_SUSPENDED) {
            ++node.suspensions;
        }
        if (node.state == Graph::Node::State::error) {
            node.error = info->error != nullptr && *info->error != 0 ? info->error : "unknown";
        }
        listener.note_change();
    }

    static void on_node_param(void* data, int /*reply*/, std::uint32_t id, std::uint32_t /*index*/,
                              std::uint32_t /*next*/, const spa_pod* param) noexcept {
        if (param != nullptr) {
            Listener& listener = watched(data).listener;
            read_node_param(id, *param, listener.graph.nodes[watched(data).id]);
            listener.note_change();
        }
    }

    static void on_port_param(void* data, int /*reply*/, std::uint32_t /*id*/,
                              std::uint32_t /*index*/, std::uint32_t /*next*/,
                              const spa_pod* param) noexcept {
        if (param != nullptr) {
            Listener& listener = watched(data).listener;
            read_port_param(*param, listener.graph.input_ports[watched(data).id]);
            listener.note_change();
        }
    }

    static void on_link_info(void* data, const pw_link_info* info) noexcept {
        Listener& listener = watched(data).listener;
        listener.graph.links[watched(data).id].state = state_of(*info);
        listener.note_change();
    }

    /// A card that lives in another process does not serve subscriptions, so its news is fetched.
    static void on_card_info(void* data, const pw_device_info* info) noexcept {
        if ((info->change_mask & PW_DEVICE_CHANGE_MASK_PROPS) != 0 && info->props != nullptr) {
            Listener& listener = watched(data).listener;
            listener.graph.cards[watched(data).id].form_factor =
                text_of(info->props, PW_KEY_DEVICE_FORM_FACTOR);
            listener.note_change();
        }
        if ((info->change_mask & PW_DEVICE_CHANGE_MASK_PARAMS) == 0) {
            return;
        }
        auto* device = watched(data).binding.as<pw_device>();
        for (const spa_param_info& param : std::span(info->params, info->n_params)) {
            const bool wanted = param.id == SPA_PARAM_EnumProfile ||
                                param.id == SPA_PARAM_Profile || param.id == SPA_PARAM_Route;
            if (wanted && (param.flags & SPA_PARAM_INFO_READ) != 0) {
                pw_device_enum_params(device, 0, param.id, 0, UINT32_MAX, nullptr);
            }
        }
        watched(data).listener.unsettle();
    }

    static void on_card_param(void* data, int /*reply*/, std::uint32_t id, std::uint32_t /*index*/,
                              std::uint32_t /*next*/, const spa_pod* param) noexcept {
        if (param != nullptr) {
            Listener& listener = watched(data).listener;
            read_card_param(id, *param, listener.graph.cards[watched(data).id]);
            listener.note_change();
        }
    }

    Core core_;
    Loop& loop_;
    Handler changed_;
    std::unique_ptr<pw_registry, DestroyRegistry> registry_;
    DefaultMetadata metadata_;
    std::map<ObjectId, Watched> watched_;
    std::map<ObjectId, Properties> clients_;  ///< With what their streams inherit.
    ObjectId filters_id_ = no_object;
    ObjectId script_id_ = no_object;
    spa_hook core_hook_{};
    spa_hook registry_hook_{};
};

Connection::Connection(Context& context, Handler changed)
    : listener_(std::make_unique<Listener>(context, std::move(changed))) {}

Connection::~Connection() = default;

const Graph& Connection::graph() const noexcept {
    return listener_->graph;
}

bool Connection::settled() const noexcept {
    return !listener_->awaited_reply;
}

bool Connection::lost() const noexcept {
    return listener_->lost;
}

bool Connection::blocked() const noexcept {
    return listener_->metadata().has_blocked_client();
}

bool Connection::ready() const noexcept {
    return listener_->ready;
}

void Connection::set_default_sink(const std::string& name) {
    listener_->metadata().set_default_sink(name);
}

void Connection::repeat_default_sink() {
    listener_->metadata().repeat_default_sink();
}

void Connection::move_stream(ObjectId stream, const std::optional<std::string>& target) {
    listener_->metadata().set(stream, target_key, "Spa:Id", target);
}

void Connection::annotate(ObjectId stream, const std::string& key,
                          const std::optional<std::string>& value) {
    listener_->metadata().set(stream, key.c_str(), "Spa:String", value);
}

void Connection::reread_metadata() {
    listener_->metadata().reread_soon();
}

void Connection::drop_link(const PortPair& pair) {
    listener_->links.drop(pair);
}

void Connection::keep_links(const std::set<PortPair>& pairs, bool passive) {
    listener_->keep_links(pairs, passive);
}

void Connection::set_volume(const Graph::Node& sink, const Volume& volume) {
    if (const Graph::DeviceRoute* route = graph().route_of(sink)) {
        listener_->set_card_param(graph().card_of(sink)->id, SPA_PARAM_Route,
                                  ParamBuilder().route_volume(*route, volume));
    } else {
        set_node_volume(sink.id, volume);
    }
}

void Connection::set_node_volume(ObjectId node, const Volume& volume) {
    listener_->set_node_param(node, SPA_PARAM_Props, ParamBuilder().volume(volume));
}

void Connection::set_profile(ObjectId card, int profile) {
    listener_->set_card_param(card, SPA_PARAM_Profile, ParamBuilder().profile(profile));
}

void Connection::suspend(ObjectId node) {
    listener_->send_command(node, SPA_NODE_COMMAND_Suspend);
}

void Connection::restart(ObjectId node) {
    listener_->send_command(node, SPA_NODE_COMMAND_Pause);
    listener_->send_command(node, SPA_NODE_COMMAND_Start);
}

void Connection::stop_client_upmix(ObjectId stream) {
    listener_->set_node_param(stream, SPA_PARAM_Props, ParamBuilder().no_client_upmix());
}

}  // namespace upmix::pw
