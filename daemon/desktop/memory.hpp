#pragma once

#include <optional>
#include <string_view>

#include "base/input_error.hpp"
#include "config/notes.hpp"
#include "daemon/system/log.hpp"

// The daemon's notes. A full disk costs it its memory, and never the sound.

namespace upmix::daemon {

[[nodiscard]] inline std::optional<Notes> recall(std::string_view name) {
    try {
        return read_notes(name);
    } catch (const InputError& error) {
        log(Severity::warning, error.what());
        return std::nullopt;
    }
}

inline void remember(std::string_view name, const Notes& notes) {
    try {
        write_notes(name, notes);
    } catch (const InputError& error) {
        log(Severity::warning, error.what());
    }
}

}  // namespace upmix::daemon
