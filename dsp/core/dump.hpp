#pragma once

#include <span>
#include <string_view>

namespace upmix {

/// Receives the engine's intermediate signals by name. Stages hand over what they hold anyway, and
/// only when they are asked, so it costs the live engine nothing.
class Dump {
public:
    virtual ~Dump() = default;

    /// One hop of a signal: a single value, or one for each bin or each of the `Bands`.
    virtual void write(std::string_view name, std::span<const float> values) = 0;
    void write_value(std::string_view name, float value) { write(name, {&value, 1}); }
};

}  // namespace upmix
