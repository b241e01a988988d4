#pragma once

#include <string>
#include <vector>

namespace upmix::cli {

struct EqSearchOptions {
    std::vector<std::string> words;
    bool json = false;
};

/// `upmix eq search`: lists the headphones in AutoEq's results that the words fit.
int eq_search(const EqSearchOptions& options);

struct EqGetOptions {
    std::vector<std::string> words;  ///< An id or a name, which need not be quoted.
    std::string device;              ///< Empty is the one that plays.
    bool json = false;
};

/// `upmix eq get`: downloads a correction, and saves it as one device's `output.eq`.
int eq_get(const EqGetOptions& options);

}  // namespace upmix::cli
