#pragma once

#include <string>
#include <vector>

#include "cli/render_plan.hpp"

namespace upmix::cli {

/// Writes the companions of `plan`, with the names in them mended, once its files are rendered.
/// Returns the failures, each as "NAME: CAUSE".
[[nodiscard]] std::vector<std::string> write_companions(const RenderSetup& setup,
                                                        const RenderPlan& plan);

}  // namespace upmix::cli
