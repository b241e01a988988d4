#pragma once

#include <map>
#include <memory>
#include <set>

#include "pipewire/graph.hpp"

struct pw_core;
struct pw_proxy;

namespace upmix::pw {

/// Links that one connection has made itself, past the session manager.
class OwnLinks {
public:
    /// Makes those of `pairs` that it has not made before, and removes the rest.
    /// `passive` links do not keep the graph running.
    void keep(pw_core& core, const std::set<PortPair>& pairs, bool passive);
    void drop(const PortPair& pair) { links_.erase(pair); }
    void clear() noexcept { links_.clear(); }
    /// Call it when a port has gone, as its id will be used again.
    void forget_port(ObjectId port);

private:
    struct Destroy {
        void operator()(pw_proxy* link) const noexcept;
    };

    std::map<PortPair, std::unique_ptr<pw_proxy, Destroy>> links_;
};

}  // namespace upmix::pw
