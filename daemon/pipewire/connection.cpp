#include "daemon/pipewire/connection.hpp"

#include <pipewire/extensions/metadata.h>
#include <pipewire/pipewire.h>
#include <spa/utils/json.h>

#include <array>
#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <optional>
#include <stdexcept>
#include <system_error>

namespace upmix::daemon {
namespace {

/// Before PipeWire 1.4 only this file gives a client real-time scheduling. Since then the default
/// one does, and this one is gone.
const char* client_config() noexcept {
    const bool separate_file = strverscmp(pw_get_library_version(), "1.3.81") < 0;
    return separate_file ? "client-rt.conf" : nullptr;
}

std::string text_of(const spa_dict* properties, const char* key) {
    const char* value = spa_dict_lookup(properties, key);
    return value == nullptr ? "" : value;
}

std::uint32_t number_of(const spa_dict* properties, const char* key) noexcept {
    std::uint32_t number = no_object;
    spa_atou32(spa_dict_lookup(properties, key), &number, 10);
    return number;
}

/// The name in `{ "name": "..." }`.
std::string name_in_json(const char* json) {
    spa_json document;
    spa_json object;
    spa_json_init(&document, json, std::strlen(json));
    if (spa_json_enter_object(&document, &object) <= 0) {
        return {};
    }
    std::array<char, 1024> key{};
    std::array<char, 1024> value{};
    while (spa_json_get_string(&object, key.data(), key.size()) > 0) {
        if (spa_json_get_string(&object, value.data(), value.size()) > 0 &&
            spa_streq(key.data(), "name")) {
            return value.data();
        }
    }
    return {};
}

std::string json_with_name(const std::string& name) {
    std::string quoted(6 * name.size() + 3, '\0');  // An escape takes at most six bytes.
    quoted.resize(
        spa_json_encode_string(quoted.data(), static_cast<int>(quoted.size()), name.c_str()));
    return "{ \"name\": " + quoted + " }";
}

}  // namespace

void Disconnect::operator()(pw_core* core) const noexcept {
    pw_core_disconnect(core);
}

Context::Context(Loop& loop)
    : loop_(loop),
      context_(pw_context_new(loop.get(),
                              pw_properties_new(PW_KEY_CONFIG_NAME, client_config(), nullptr), 0)) {
    if (context_ == nullptr) {
        throw std::system_error(errno, std::generic_category(),
                                "cannot load PipeWire's client configuration");
    }
}

Context::~Context() {
    pw_context_destroy(context_);
}

Core Context::connect() {
    Core core(pw_context_connect(context_, nullptr, 0));
    if (!core) {
        throw std::system_error(errno, std::generic_category(), "cannot reach PipeWire");
    }
    return core;
}

void Context::between_blocks(const Handler& task) {
    const auto call = [](spa_loop*, bool, std::uint32_t, const void*, std::size_t, void* handler) {
        (*static_cast<const Handler*>(handler))();
        return 0;
    };
    pw_data_loop_invoke(pw_context_get_data_loop(context_), call, 0, nullptr, 0, true,
                        const_cast<Handler*>(&task));
}

/// Holds the proxies, and turns their events into a `Graph`.
class Connection::Listener {
public:
    Listener(Context& context, Handler changed)
        : core_(context.connect()), loop_(context.loop()), changed_(std::move(changed)) {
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
        registry_ = pw_core_get_registry(core_.get(), PW_VERSION_REGISTRY, 0);
        pw_registry_add_listener(registry_, &registry_hook_, &registry_events, this);
        unsettle();
    }

    Listener(const Listener&) = delete;
    Listener& operator=(const Listener&) = delete;

    ~Listener() {
        release_metadata();
        spa_hook_remove(&registry_hook_);
        pw_proxy_destroy(reinterpret_cast<pw_proxy*>(registry_));
        spa_hook_remove(&core_hook_);
    }

    void set_metadata(ObjectId subject, const char* key, const char* type,
                      const std::string& value) {
        if (metadata_ == nullptr) {
            throw std::runtime_error("PipeWire has no session manager; start WirePlumber");
        }
        pw_metadata_set_property(metadata_, subject, key, type, value.c_str());
        unsettle();
    }

    Graph graph;
    std::optional<int> awaited_reply;
    bool lost = false;

private:
    /// A device's node and ports arrive as separate events. A round trip collects them all.
    void unsettle() noexcept { awaited_reply = pw_core_sync(core_.get(), PW_ID_CORE, 0); }

    void add(ObjectId id, std::string_view type, const spa_dict* properties) {
        if (type == PW_TYPE_INTERFACE_Node) {
            graph.nodes[id] = {id, text_of(properties, PW_KEY_OBJECT_SERIAL),
                               text_of(properties, PW_KEY_NODE_NAME),
                               text_of(properties, PW_KEY_APP_NAME),
                               text_of(properties, PW_KEY_MEDIA_CLASS)};
        } else if (type == PW_TYPE_INTERFACE_Port &&
                   text_of(properties, PW_KEY_PORT_DIRECTION) == "in" &&
                   text_of(properties, PW_KEY_FORMAT_DSP).ends_with("audio")) {
            graph.input_ports[id] = {number_of(properties, PW_KEY_NODE_ID),
                                     number_of(properties, PW_KEY_PORT_ID),
                                     text_of(properties, PW_KEY_AUDIO_CHANNEL)};
        } else if (type == PW_TYPE_INTERFACE_Link) {
            graph.links[id] = {number_of(properties, PW_KEY_LINK_OUTPUT_NODE),
                               number_of(properties, PW_KEY_LINK_INPUT_NODE)};
        } else if (type == PW_TYPE_INTERFACE_Metadata && metadata_ == nullptr &&
                   text_of(properties, PW_KEY_METADATA_NAME) == "default") {
            bind_metadata(id);
        } else {
            return;
        }
        unsettle();
    }

    void bind_metadata(ObjectId id) noexcept {
        static const pw_metadata_events events{PW_VERSION_METADATA_EVENTS, on_metadata};
        metadata_ = static_cast<pw_metadata*>(
            pw_registry_bind(registry_, id, PW_TYPE_INTERFACE_Metadata, PW_VERSION_METADATA, 0));
        if (metadata_ != nullptr) {
            metadata_id_ = id;
            pw_metadata_add_listener(metadata_, &metadata_hook_, &events, this);
        }
    }

    void release_metadata() noexcept {
        if (metadata_ != nullptr) {
            spa_hook_remove(&metadata_hook_);
            pw_proxy_destroy(reinterpret_cast<pw_proxy*>(metadata_));
            metadata_ = nullptr;
            metadata_id_ = no_object;
            graph.metadata.clear();
            graph.default_sink.clear();
        }
    }

    static Listener& self(void* data) noexcept { return *static_cast<Listener*>(data); }

    static void on_done(void* data, ObjectId id, int reply) noexcept {
        if (id == PW_ID_CORE && reply == self(data).awaited_reply) {
            self(data).awaited_reply.reset();
            self(data).loop_.dispatch(self(data).changed_);
        }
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

    static void on_global_remove(void* data, ObjectId id) noexcept {
        if (id == self(data).metadata_id_) {
            self(data).release_metadata();
        }
        self(data).graph.remove(id);
        self(data).unsettle();
    }

    /// A null key stands for all of the subject's, and a null value removes.
    static int on_metadata(void* data, ObjectId subject, const char* key, const char* /*type*/,
                           const char* value) noexcept {
        Graph& graph = self(data).graph;
        std::erase_if(graph.metadata, [&](const auto& entry) {
            return entry.first.first == subject && (key == nullptr || entry.first.second == key);
        });
        if (key != nullptr && value != nullptr) {
            graph.metadata[{subject, key}] = value;
        }
        const auto sink = graph.metadata.find({PW_ID_CORE, "default.audio.sink"});
        graph.default_sink = sink == graph.metadata.end() ? "" : name_in_json(sink->second.c_str());
        self(data).unsettle();
        return 0;
    }

    Core core_;
    Loop& loop_;
    Handler changed_;
    pw_registry* registry_ = nullptr;
    pw_metadata* metadata_ = nullptr;
    ObjectId metadata_id_ = no_object;
    spa_hook core_hook_{};
    spa_hook registry_hook_{};
    spa_hook metadata_hook_{};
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

void Connection::set_default_sink(const std::string& name) {
    listener_->set_metadata(PW_ID_CORE, "default.configured.audio.sink", "Spa:String:JSON",
                            json_with_name(name));
}

void Connection::move_stream(ObjectId stream, const std::string& sink) {
    listener_->set_metadata(stream, "target.object", "Spa:Id", sink);
}

}  // namespace upmix::daemon
