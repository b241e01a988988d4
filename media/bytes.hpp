#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

/// Fields of a file's header. What lies past the end of `bytes` is left out, so a header that is
/// cut short is safe to read.
namespace upmix::media {

[[nodiscard]] constexpr std::string_view field(
    std::string_view bytes, std::size_t offset,
    std::size_t width = std::string_view::npos) noexcept {
    return offset < bytes.size() ? bytes.substr(offset, width) : std::string_view();
}

[[nodiscard]] constexpr std::uint64_t big_endian(std::string_view bytes, std::size_t offset,
                                                 std::size_t width) noexcept {
    std::uint64_t value = 0;
    for (const char byte : field(bytes, offset, width)) {
        value = value << 8 | static_cast<unsigned char>(byte);
    }
    return value;
}

[[nodiscard]] constexpr std::uint64_t little_endian(std::string_view bytes, std::size_t offset,
                                                    std::size_t width) noexcept {
    std::uint64_t value = 0;
    while (width-- > 0) {
        value = value << 8 | big_endian(bytes, offset + width, 1);
    }
    return value;
}

}  // namespace upmix::media
