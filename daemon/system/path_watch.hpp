#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "base/descriptor.hpp"
#include "daemon/system/file_queue.hpp"
#include "pipewire/loop.hpp"

namespace upmix::daemon {

/// Calls a handler when what is at any of some paths may have changed, and once when it has begun
/// to watch them. The paths are looked at off the main loop.
///
/// It watches names, not files. So it sees a file that is replaced by a rename, one behind symbolic
/// links, and one whose folders do not exist yet. For a folder it sees every entry.
class PathWatch {
public:
    /// For each watched folder, the entries that matter. An empty name stands for all.
    using Names = std::map<int, std::set<std::string>>;

    /// Throws `std::system_error` if the system has no watches left.
    PathWatch(pw::Loop& loop, std::vector<std::string> paths, pw::Handler changed);

private:
    struct Change {
        int watch;
        std::uint32_t mask;
        std::string name;
    };

    void arm();
    void read_events();
    void judge_changes();

    std::vector<std::string> paths_;
    pw::Handler changed_;
    Names names_;
    bool arming_ = false;
    std::vector<Change> changes_;  ///< They wait while it is arming, as `names_` is out of date.
    FileQueue walks_;
    pw::Timer settle_;
    pw::DescriptorWatch inotify_;
    std::shared_ptr<const Descriptor> inotify_copy_;  ///< For a walk, which may outlive this.
};

}  // namespace upmix::daemon
