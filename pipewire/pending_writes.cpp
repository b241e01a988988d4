#include "pipewire/pending_writes.hpp"

#include <algorithm>

namespace upmix::pw {

void PendingWrites::add(const Value& before, const Value& value) {
    if (values_.empty()) {
        replaced_ = before;
    }
    // The server reports only changes.
    if (value != before) {
        values_.push_back(value);
    }
}

PendingWrites::Report PendingWrites::hear(const Value& value) {
    if (const auto own = std::ranges::find(values_, value); own != values_.end()) {
        replaced_ = value;
        values_.erase(values_.begin(), own + 1);
        return values_.empty() ? Report::current : Report::outdated;
    }
    if (values_.empty()) {
        return Report::current;
    }
    return value == replaced_ ? Report::outdated : Report::overwritten;
}

}  // namespace upmix::pw
