#pragma once

#include <array>
#include <string>
#include <string_view>
#include <tuple>

#include "base/input_error.hpp"
#include "engine/equaliser/file.hpp"

namespace upmix::test {

[[nodiscard]] inline EqCurve curve_of(std::string_view text, std::size_t channel = 0) {
    return parse_equaliser(text, "eq.txt").curve(layout_named("5.1"), channel);
}

[[nodiscard]] inline double gain_of(std::string_view text, double hz, std::size_t channel = 0) {
    return response_db(curve_of(text, channel), std::array{hz})[0];
}

template <typename Action>
[[nodiscard]] std::string refusal_of(const Action& action) {
    try {
        std::ignore = action();
    } catch (const InputError& error) {
        return error.what();
    }
    return "accepted";
}

[[nodiscard]] inline std::string refusal_of_text(std::string_view text) {
    return refusal_of([&] { return parse_equaliser(text, "eq.txt"); });
}

}  // namespace upmix::test
