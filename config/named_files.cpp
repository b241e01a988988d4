#include "config/named_files.hpp"

#include <algorithm>
#include <iterator>

#include "engine/equaliser/loader.hpp"

namespace upmix {

bool names_equaliser_file(const Assignment& assignment) {
    return assignment.key().ends_with(".eq") && !to_text(assignment.value()).empty();
}

std::vector<std::string> check_equalisers(const Assignments& assignments) {
    std::vector<std::string> warnings;
    for (const Assignment& assignment : assignments) {
        if (names_equaliser_file(assignment)) {
            const std::string path = to_text(assignment.value());
            std::ranges::copy(read_equaliser_for(assignment.key(), path).warnings,
                              std::back_inserter(warnings));
        }
    }
    return warnings;
}

}  // namespace upmix
