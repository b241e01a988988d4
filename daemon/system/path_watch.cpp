#include "daemon/system/path_watch.hpp"

#include <fcntl.h>
#include <sys/inotify.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <deque>
#include <filesystem>
#include <system_error>
#include <utility>

namespace upmix::daemon {
namespace {

/// Saving takes an editor several steps. Waiting this long sees them as one.
constexpr std::chrono::milliseconds settle_time{50};
/// As many as the kernel follows, so that a circle of links ends.
constexpr int max_symbolic_links = 40;

constexpr std::uint32_t folder_gone = IN_DELETE_SELF | IN_MOVE_SELF;
constexpr std::uint32_t entry_changed =
    IN_CREATE | IN_CLOSE_WRITE | IN_MOVED_TO | IN_MOVED_FROM | IN_DELETE | IN_ATTRIB;

int checked_inotify(int descriptor) {
    if (descriptor < 0) {
        throw std::system_error(errno, std::generic_category(), "cannot watch files");
    }
    return descriptor;
}

/// Walks the path as the kernel would, and watches each name that could lead elsewhere later: every
/// symbolic link, and the last name or the first that is missing.
void watch_path(int inotify, const std::string& path, PathWatch::Names& names) {
    const auto watch = [&](const std::string& folder, const std::string& name) {
        const int added =
            inotify_add_watch(inotify, folder.c_str(), entry_changed | folder_gone | IN_ONLYDIR);
        if (added >= 0) {
            names[added].insert(name);
        }
    };
    namespace fs = std::filesystem;
    std::error_code ignored;
    const fs::path absolute = fs::absolute(path, ignored);
    std::deque<fs::path> rest(absolute.begin(), absolute.end());
    fs::path folder;
    for (int links = 0; !rest.empty() && links < max_symbolic_links;) {
        const fs::path name = rest.front();
        rest.pop_front();
        const fs::path entry = folder / name;
        if (!fs::is_directory(fs::symlink_status(entry, ignored))) {
            watch(folder, name);
        }
        // Look again now that it is watched, or a change just before would go unseen.
        const fs::file_status status = fs::symlink_status(entry, ignored);
        if (fs::is_symlink(status)) {
            const fs::path target = fs::read_symlink(entry, ignored);
            rest.insert(rest.begin(), target.begin(), target.end());
            ++links;
        } else if (fs::is_directory(status)) {
            folder = entry;
        } else {
            return;
        }
    }
    if (rest.empty()) {
        watch(folder, "");
    }
}

}  // namespace

PathWatch::PathWatch(pw::Loop& loop, std::vector<std::string> paths, pw::Handler changed)
    : paths_(std::move(paths)),
      changed_(std::move(changed)),
      walks_(loop),
      settle_(loop, [this] { arm(); }),
      inotify_(loop, checked_inotify(inotify_init1(IN_NONBLOCK | IN_CLOEXEC)),
               [this] { read_events(); }),
      inotify_copy_(std::make_shared<Descriptor>(
          checked_inotify(fcntl(inotify_.descriptor(), F_DUPFD_CLOEXEC, 0)))) {
    settle_.once(std::chrono::microseconds{1});
}

// The handler comes last, so that no change falls between it and the new watches.
void PathWatch::arm() {
    arming_ = true;
    const auto found = std::make_shared<Names>();
    const auto walk = [found, paths = paths_, inotify = inotify_copy_] {
        for (const std::string& path : paths) {
            watch_path(inotify->get(), path, *found);
        }
    };
    walks_.run({}, walk, [this, found](const std::exception_ptr& failure) {
        if (failure) {
            settle_.once(FileQueue::patience);
        } else {
            for (const auto& [watch, names] : std::exchange(names_, std::move(*found))) {
                if (!names_.contains(watch)) {
                    inotify_rm_watch(inotify_.descriptor(), watch);
                }
            }
        }
        arming_ = false;
        judge_changes();
        changed_();
    });
}

void PathWatch::read_events() {
    alignas(inotify_event) std::array<char, 4096> buffer{};
    const ssize_t size = read(inotify_.descriptor(), buffer.data(), buffer.size());
    for (ssize_t offset = 0; offset < size;) {
        const auto& event = *reinterpret_cast<const inotify_event*>(&buffer[offset]);
        offset += static_cast<ssize_t>(sizeof(event) + event.len);
        changes_.push_back({event.wd, event.mask, event.len > 0 ? event.name : ""});
    }
    if (!arming_) {
        judge_changes();
    }
}

void PathWatch::judge_changes() {
    for (const Change& change : std::exchange(changes_, {})) {
        const auto names = names_.find(change.watch);
        const bool matters = names != names_.end() &&
                             ((change.mask & folder_gone) != 0 || names->second.contains("") ||
                              names->second.contains(change.name));
        if (matters || (change.mask & IN_Q_OVERFLOW) != 0) {
            settle_.once(settle_time);
        }
    }
}

}  // namespace upmix::daemon
