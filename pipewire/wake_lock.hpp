#pragma once

#include <memory>

#include "pipewire/context.hpp"
#include "pipewire/graph.hpp"

struct pw_filter;
struct pw_proxy;

namespace upmix::pw {

/// Keeps a node and its driver running, on a PipeWire that does so only for a link which is not
/// passive. It is a node with one port, linked to the other's monitor for as long as it holds.
class WakeLock {
public:
    /// From 0.3.68, `node.always-process` does the same.
    [[nodiscard]] static bool is_needed() noexcept;

    /// Throws `std::system_error`.
    explicit WakeLock(Context& context);

    /// `no_object` lets go.
    void hold(ObjectId node) noexcept;

private:
    struct Destroy {
        void operator()(pw_filter* filter) const noexcept;
        void operator()(pw_proxy* link) const noexcept;
    };

    Core core_;
    std::unique_ptr<pw_filter, Destroy> filter_;
    std::unique_ptr<pw_proxy, Destroy> link_;
    ObjectId held_ = no_object;
};

}  // namespace upmix::pw
