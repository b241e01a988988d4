#include "config/named_files.hpp"

#include <tuple>

#include "engine/equaliser/loader.hpp"

namespace upmix {

bool names_equaliser_file(const Assignment& assignment) {
    return assignment.key().ends_with(".eq") && !to_text(assignment.value()).empty();
}

void check_equalisers(const Assignments& assignments) {
    for (const Assignment& assignment : assignments) {
        if (names_equaliser_file(assignment)) {
            std::ignore = read_equaliser_for(assignment.key(), to_text(assignment.value()));
        }
    }
}

}  // namespace upmix
