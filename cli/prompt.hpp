#pragma once

#include <cstdio>
#include <iostream>
#include <optional>
#include <string>

#include "base/text.hpp"

namespace upmix::cli {

/// The line that the user types, in lower case. Empty if the input has ended.
[[nodiscard]] inline std::optional<std::string> prompt(const std::string& question) {
    std::fputs(question.empty() ? "" : (question + ' ').c_str(), stdout);
    std::fflush(stdout);
    std::string answer;
    if (!std::getline(std::cin, answer)) {
        std::fputs(question.empty() ? "" : "\n", stdout);
        return std::nullopt;
    }
    return lower_case(trim(answer));
}

[[nodiscard]] inline bool means_yes(const std::optional<std::string>& answer) {
    return answer && (answer->empty() || answer == "y" || answer == "yes");
}

}  // namespace upmix::cli
