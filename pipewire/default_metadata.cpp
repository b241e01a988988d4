#include "pipewire/default_metadata.hpp"

#include <pipewire/extensions/metadata.h>
#include <spa/utils/json.h>

#include <array>
#include <cstring>
#include <stdexcept>

namespace upmix::pw {
namespace {

constexpr const char* default_sink_key = "default.audio.sink";
constexpr const char* configured_sink_key = "default.configured.audio.sink";
/// A new client has bound the metadata by then, if it is going to.
constexpr std::chrono::milliseconds time_to_bind{300};
constexpr std::chrono::seconds time_to_tell{1};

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

DefaultMetadata::DefaultMetadata(Loop& loop, pw_registry& registry, Graph& graph, Handler unsettle)
    : registry_(registry),
      graph_(graph),
      unsettle_(std::move(unsettle)),
      reread_(loop, [this] { reread(); }),
      patience_(loop, [this] { stop_waiting(); }) {}

void DefaultMetadata::attach(ObjectId id) {
    if (!std::exchange(graph_.managed, true)) {
        id_ = id;
        bind();
    }
}

void DefaultMetadata::remove(ObjectId id) {
    std::erase_if(writes_, [id](const auto& entry) { return entry.first.first == id; });
    if (id == id_) {
        blocked_ = blocked_ || binding_unanswered_;
        binding_.reset();
        id_ = no_object;
        graph_.managed = false;
        forget([](ObjectId) { return true; });
    }
}

void DefaultMetadata::reread_soon() {
    if (!std::exchange(reread_due_, true)) {
        reread_.once(time_to_bind);
    }
}

void DefaultMetadata::settle() {
    binding_unanswered_ = false;
    if (awaits_entries_) {
        return;
    }
    for (const auto& entry : std::exchange(unconfirmed_, {})) {
        graph_.metadata.erase(entry);
    }
    read_defaults();
}

void DefaultMetadata::set(ObjectId subject, const char* key, const char* type,
                          const std::optional<std::string>& value) {
    if (!write(subject, key, type, value)) {
        throw std::runtime_error("PipeWire has no session manager; start WirePlumber");
    }
}

bool DefaultMetadata::write(ObjectId subject, const char* key, const char* type,
                            const std::optional<std::string>& value) {
    auto* metadata = binding_ ? binding_->as<pw_metadata>() : nullptr;
    if (metadata == nullptr) {
        return false;
    }
    pw_metadata_set_property(metadata, subject, key, value ? type : nullptr,
                             value ? value->c_str() : nullptr);
    if (subject != PW_ID_CORE) {
        writes_[{subject, key}].add(graph_.find_metadata(subject, key), value);
    }
    put(subject, key, value);  // So that it is not asked for twice.
    unsettle_();
    return true;
}

void DefaultMetadata::set_default_sink(const std::string& name) {
    set(PW_ID_CORE, configured_sink_key, "Spa:String:JSON",
        name.empty() ? std::nullopt : std::optional(json_with_name(name)));
}

// The server passes on only what has changed, so it is spelt differently.
void DefaultMetadata::repeat_default_sink() {
    if (const auto json = graph_.find_metadata(PW_ID_CORE, default_sink_key)) {
        write(PW_ID_CORE, default_sink_key, "Spa:String:JSON", *json + ' ');
    }
}

void DefaultMetadata::bind() {
    static const pw_metadata_events events{PW_VERSION_METADATA_EVENTS, on_property};
    binding_unanswered_ = true;
    if (!std::exchange(awaits_entries_, true)) {
        patience_.once(time_to_tell);
    }
    writes_.clear();  // What it tells of comes after them.
    binding_.emplace(registry_, id_, PW_TYPE_INTERFACE_Metadata, PW_VERSION_METADATA, &events,
                     this);
}

void DefaultMetadata::reread() {
    reread_due_ = false;
    if (binding_) {
        for (const auto& [entry, value] : graph_.metadata) {
            unconfirmed_.insert(entry);
        }
        bind();
        unsettle_();
    }
}

void DefaultMetadata::stop_waiting() {
    if (std::exchange(awaits_entries_, false)) {
        patience_.cancel();
    }
    unsettle_();
}

void DefaultMetadata::put(ObjectId subject, const char* key,
                          const std::optional<std::string>& value) {
    unconfirmed_.erase({subject, key});
    if (value) {
        graph_.metadata[{subject, key}] = *value;
    } else {
        graph_.metadata.erase({subject, key});
    }
    read_defaults();
}

void DefaultMetadata::hear(ObjectId subject, const char* key, const char* type,
                           const std::optional<std::string>& value) {
    const auto writes = writes_.try_emplace({subject, key}).first;
    const PendingWrites::Report report = writes->second.hear(value);
    if (writes->second.empty()) {
        writes_.erase(writes);
    }
    if (report == PendingWrites::Report::current) {
        put(subject, key, value);
    } else if (report == PendingWrites::Report::overwritten) {
        write(subject, key, type, value);
    }
}

void DefaultMetadata::forget(const std::function<bool(ObjectId)>& of_subject) {
    const auto is_meant = [&](const auto& entry) { return of_subject(entry.first.first); };
    std::erase_if(graph_.metadata, is_meant);
    std::erase_if(writes_, is_meant);
    read_defaults();
}

void DefaultMetadata::read_defaults() {
    const auto name_under = [this](const char* key) {
        return name_in_json(graph_.find_metadata(PW_ID_CORE, key).value_or("").c_str());
    };
    graph_.default_sink = name_under(default_sink_key);
    graph_.default_source = name_under("default.audio.source");
    graph_.configured_sink = name_under(configured_sink_key);
}

// A null key stands for all of the subject's, and a null value removes.
int DefaultMetadata::on_property(void* data, ObjectId subject, const char* key, const char* type,
                                 const char* value) noexcept {
    auto& self = *static_cast<DefaultMetadata*>(data);
    if (key == nullptr) {
        self.forget([subject](ObjectId other) { return other == subject; });
    } else {
        self.hear(subject, key, type,
                  value != nullptr ? std::optional<std::string>(value) : std::nullopt);
    }
    self.stop_waiting();
    return 0;
}

}  // namespace upmix::pw
