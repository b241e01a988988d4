#pragma once

#include <string>
#include <vector>

#include "client/daemon_status.hpp"
#include "config/settings.hpp"

namespace upmix::cli {

/// What `--virtual` takes: where two speakers stand, "headphones", or "no".
[[nodiscard]] std::vector<std::string> virtual_answers();

/// The `KEY=VALUE` assignments that remember `answer` for the device that plays, which has `ports`.
/// Throws a `std::runtime_error` if the answer is a yes that the device cannot play.
[[nodiscard]] std::vector<std::string> settings_for_answer(const std::string& answer,
                                                           const DaemonStatus& status,
                                                           const Settings& settings,
                                                           const Positions& ports);

/// Saves `answer` for the device that plays, so that `upmix setup --undo` takes it back.
void choose_virtual_surround(const std::string& answer);

/// Asks, if two plain speakers play and the config file has no answer for them.
void offer_virtual_surround();

}  // namespace upmix::cli
