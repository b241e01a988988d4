#include "base/text.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <random>

namespace upmix {

TEST_CASE("text that would command a terminal is shown as escapes") {
    CHECK(printable("Björk – 日本 \\ \"live\"") == "Björk – 日本 \\ \"live\"");
    CHECK(printable("a\x1b[2J\r\nb\x7f") == R"(a\x1b[2J\x0d\x0ab\x7f)");
    CHECK(printable("\xC2\x9B") == R"(\xc2\x9b)");
    CHECK(printable("caf\xE9") == R"(caf\xe9)");
    CHECK(printable(std::string("\xE2\x80") + "\xAE") == R"(\xe2\x80\xae)");
}

TEST_CASE("any bytes become printable UTF-8 that stays as it is") {
    std::mt19937 random(1);
    for (int round = 0; round < 500; ++round) {
        std::string bytes(random() % 12, 0);
        std::ranges::generate(bytes, [&] { return static_cast<char>(random()); });
        const std::string shown = printable(bytes);
        REQUIRE(is_utf8(shown));
        REQUIRE(std::ranges::none_of(shown, is_control));
        REQUIRE(printable(shown) == shown);
    }
}

}  // namespace upmix
