#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace upmix {

struct Token {
    enum class Kind : std::uint8_t {
        word,    ///< A name, or a value without quotes.
        string,  ///< `text` has no quotes or escapes.
        symbol,  ///< One of `= : ; , { } ( ) [ ]`.
    };

    Kind kind;
    std::string text;
    int line;
    std::size_t begin;  ///< Offsets in the file's text.
    std::size_t end;

    [[nodiscard]] bool is_one_of(std::string_view symbols) const noexcept {
        return kind == Kind::symbol && symbols.find(text) != std::string_view::npos;
    }
};

/// Splits a config file's text into libconfig's tokens, and drops its comments. Brackets are sure
/// to pair up, and to nest at most 16 deep. Throws an `InputError` with `FILE:LINE: cause`.
[[nodiscard]] std::vector<Token> tokenise(std::string_view text, const std::string& path);

}  // namespace upmix
