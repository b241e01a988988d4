#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "pipewire/loop.hpp"

namespace upmix::daemon {

/// Calls a handler when what is at any of some paths may have changed.
///
/// It watches names, not files. So it sees a file that is replaced by a rename, one behind symbolic
/// links, and one whose folders do not exist yet. For a folder it sees every entry.
class PathWatch {
public:
    /// Throws `std::system_error` if the system has no watches left.
    PathWatch(pw::Loop& loop, std::vector<std::string> paths, pw::Handler changed);

private:
    void arm();
    void follow(const std::string& path);
    void watch(const std::string& folder, const std::string& name);
    void read_events();

    std::vector<std::string> paths_;
    /// For each watched folder, the entries that matter. An empty name stands for all.
    std::map<int, std::set<std::string>> names_;
    pw::Timer settle_;
    pw::DescriptorWatch inotify_;
};

}  // namespace upmix::daemon
