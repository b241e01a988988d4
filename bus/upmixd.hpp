#pragma once

#include <array>
#include <string_view>
#include <utility>

#include "base/input_error.hpp"
#include "bus/bus.hpp"

// The names that the daemon and its clients share.

namespace upmix::bus {

inline constexpr Address upmixd{"org.upmixd.Upmix1", "/org/upmixd/Upmix1", "org.upmixd.Upmix1"};

inline constexpr std::array<std::pair<InputError::Kind, std::string_view>, 4> refusals{{
    {InputError::Kind::unknown_key, "org.upmixd.Upmix1.Error.UnknownKey"},
    {InputError::Kind::invalid_value, "org.upmixd.Upmix1.Error.InvalidValue"},
    {InputError::Kind::unknown_preset, "org.upmixd.Upmix1.Error.UnknownPreset"},
    {InputError::Kind::file, "org.upmixd.Upmix1.Error.InvalidConfig"},
}};

}  // namespace upmix::bus
