#include "base/state_folder.hpp"

#include <fmt/format.h>

#include <cstdlib>

namespace upmix {

std::string state_folder() {
    const char* state = std::getenv("XDG_STATE_HOME");
    const char* home = std::getenv("HOME");
    return state != nullptr && *state == '/'
               ? state
               : std::string(home != nullptr ? home : "") + "/.local/state";
}

std::string last_good_folder() {
    return state_folder() + "/upmixd/last-good";
}

std::string last_good_name(std::string_view kind, std::string_view path) {
    return fmt::format("{}-{:016x}", kind, stable_hash(path));
}

std::uint64_t stable_hash(std::string_view bytes) noexcept {
    std::uint64_t hash = 0xCBF2'9CE4'8422'2325;
    for (const char byte : bytes) {
        hash = (hash ^ static_cast<unsigned char>(byte)) * 0x100'0000'01B3;
    }
    return hash;
}

}  // namespace upmix
