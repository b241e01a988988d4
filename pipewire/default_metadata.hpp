#pragma once

#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>

#include "pipewire/binding.hpp"
#include "pipewire/graph.hpp"
#include "pipewire/loop.hpp"
#include "pipewire/pending_writes.hpp"

namespace upmix::pw {

/// The session manager's metadata "default", which holds the default devices and the streams'
/// targets. It is mirrored in a `Graph`.
class DefaultMetadata {
public:
    /// `unsettle` asks for a round trip to the server, at whose end `settle` is due.
    DefaultMetadata(Loop& loop, pw_registry& registry, Graph& graph, Handler unsettle);

    void attach(ObjectId id);
    /// Call it for every object that goes.
    void remove(ObjectId id);
    /// While one client binds the metadata, the server drops its changes for all the others. So it
    /// must be read again whenever a change may have been missed.
    void reread_soon();
    void settle();
    /// True from binding until the entries come, or for a second if there are none. The server
    /// holds a round trip back for them, but lets it go early if a client's permissions are set
    /// meanwhile.
    [[nodiscard]] bool awaits_entries() const noexcept { return awaits_entries_; }
    /// The server reads nothing from a client that binds the metadata until the session manager has
    /// answered. True if that died first, after which the server may never read again.
    [[nodiscard]] bool has_blocked_client() const noexcept { return blocked_; }

    /// No `value` removes the key. Of a stream, it gives way to another client that writes at the
    /// same time. Throws `std::runtime_error` if there is no session manager.
    void set(ObjectId subject, const char* key, const char* type,
             const std::optional<std::string>& value);
    void set_default_sink(const std::string& name);
    void repeat_default_sink();

private:
    using Entry = std::pair<ObjectId, std::string>;

    void bind();
    void reread();
    void stop_waiting();
    /// False if there is no session manager.
    bool write(ObjectId subject, const char* key, const char* type,
               const std::optional<std::string>& value);
    void put(ObjectId subject, const char* key, const std::optional<std::string>& value);
    void hear(ObjectId subject, const char* key, const char* type,
              const std::optional<std::string>& value);
    void forget(const std::function<bool(ObjectId)>& of_subject);
    void read_defaults();
    static int on_property(void* data, ObjectId subject, const char* key, const char* type,
                           const char* value) noexcept;

    pw_registry& registry_;
    Graph& graph_;
    Handler unsettle_;
    Timer reread_;
    Timer patience_;
    bool awaits_entries_ = false;
    bool reread_due_ = false;
    bool binding_unanswered_ = false;
    bool blocked_ = false;
    std::set<Entry> unconfirmed_;  ///< Not yet heard of again.
    std::map<Entry, PendingWrites> writes_;
    ObjectId id_ = no_object;
    std::optional<Binding> binding_;
};

}  // namespace upmix::pw
