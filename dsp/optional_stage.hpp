#pragma once

#include <optional>

namespace upmix {

/// A stage that is off does not exist. This resets those that do.
template <typename... Stages>
void reset_if_on(std::optional<Stages>&... stages) noexcept {
    ((stages ? stages->reset() : void()), ...);
}

}  // namespace upmix
