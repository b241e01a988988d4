#include "config/named_files.hpp"

#include <algorithm>
#include <iterator>

#include "engine/equaliser/loader.hpp"

namespace upmix {

std::vector<std::string> check_equalisers(const Assignments& assignments) {
    std::vector<std::string> warnings;
    for (const Assignment& assignment : assignments) {
        const std::string path = to_text(assignment.value());
        if (assignment.key().ends_with(".eq") && !path.empty()) {
            std::ranges::copy(read_equaliser_for(assignment.key(), path).warnings,
                              std::back_inserter(warnings));
        }
    }
    return warnings;
}

}  // namespace upmix
