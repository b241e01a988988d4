#include "daemon/system/source_watch.hpp"

#include <system_error>

#include "daemon/system/log.hpp"

namespace upmix::daemon {

void SourceWatch::follow(const std::vector<std::string>& paths) {
    if (paths == paths_) {
        return;
    }
    paths_ = paths;
    watch_.reset();
    if (paths.empty()) {
        return;
    }
    try {
        watch_.emplace(loop_, paths, changed_);
    } catch (const std::system_error& error) {
        log(Severity::warning,
            std::string(error.what()) + "; run `upmix reload` after editing an equaliser");
    }
}

}  // namespace upmix::daemon
