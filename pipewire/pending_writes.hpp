#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <string>

namespace upmix::pw {

/// Our writes to one key of the metadata that the server has not yet reported back.
///
/// The metadata has no compare-and-set. A value that is reported ahead of our own was written by
/// another client after we had looked, and ours is about to replace it unseen.
class PendingWrites {
public:
    using Value = std::optional<std::string>;  ///< None where the key is removed.

    enum class Report : std::uint8_t {
        current,      ///< It stands.
        outdated,     ///< We knew of it, and have replaced it.
        overwritten,  ///< Another client's, which stands only if it is written again.
    };

    void add(const Value& before, const Value& value);
    /// Call it with each value that the server reports, in order.
    [[nodiscard]] Report hear(const Value& value);
    [[nodiscard]] bool empty() const noexcept { return values_.empty(); }

private:
    Value replaced_;  ///< By the first of `values_`.
    std::deque<Value> values_;
};

}  // namespace upmix::pw
