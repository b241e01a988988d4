#include "base/atomic_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <random>
#include <system_error>
#include <tuple>

#include "base/file_io.hpp"

namespace upmix {
namespace {

std::array<std::atomic<const char*>, AtomicFile::most_drafts> named_drafts{};

void remove_drafts_and_die(int signal) {
    for (const auto& slot : named_drafts) {
        if (const char* draft = slot.load()) {
            ::unlink(draft);
        }
    }
    std::signal(signal, SIG_DFL);
    std::raise(signal);
}

void require(bool succeeded) {
    if (!succeeded) {
        throw std::system_error(errno, std::generic_category());
    }
}

}  // namespace

AtomicFile::AtomicFile(const std::string& path) : target_(follow_links(path)) {
    struct stat old {};
    replaces_ = ::stat(target_.c_str(), &old) == 0;
    // Renaming would get round a file's being read-only.
    require(replaces_ ? ::access(target_.c_str(), W_OK) == 0 : errno == ENOENT);
    open_draft();
    if (replaces_) {
        // Only root may give a file away, and some file systems have neither owners nor modes.
        std::ignore = ::fchown(descriptor(), old.st_uid, old.st_gid);
        ::fchmod(descriptor(), old.st_mode & ACCESSPERMS);
    }
}

AtomicFile::~AtomicFile() {
    if (!draft_.empty()) {
        ::unlink(draft_.c_str());
    }
    forget_draft();
}

void AtomicFile::open_draft() {
    descriptor_ =
        Descriptor(::open(folder_of(target_).c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, DEFFILEMODE));
    if (descriptor_ && ::access(path_of_descriptor(descriptor()).c_str(), F_OK) == 0) {
        return;
    }
    name_draft();
    descriptor_ =
        Descriptor(::open(draft_.c_str(), O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, DEFFILEMODE));
    if (!descriptor_) {
        forget_draft();
        require(false);
    }
}

void AtomicFile::name_draft() {
    draft_ = fmt::format("{}/.upmix-{:08x}.part", folder_of(target_), std::random_device()());
    for (auto& slot : named_drafts) {
        if (const char* none = nullptr; slot.compare_exchange_strong(none, draft_.c_str())) {
            slot_ = &slot;
            return;
        }
    }
}

void AtomicFile::forget_draft() noexcept {
    if (slot_ != nullptr) {
        std::exchange(slot_, nullptr)->store(nullptr);
    }
    draft_.clear();
}

void AtomicFile::commit(Sync sync) {
    if (replaces_ || sync == Sync::always) {
        require(::fsync(descriptor()) == 0);
    }
    if (draft_.empty()) {
        name_draft();  // linkat cannot replace a file, and rename can
        require(::linkat(AT_FDCWD, path_of_descriptor(descriptor()).c_str(), AT_FDCWD,
                         draft_.c_str(), AT_SYMLINK_FOLLOW) == 0);
    }
    require(::close(descriptor_.release()) == 0);
    require(::rename(draft_.c_str(), target_.c_str()) == 0);
    forget_draft();
}

void AtomicFile::remove_drafts_on_signals() {
    for (const int signal : {SIGHUP, SIGINT, SIGQUIT, SIGTERM}) {
        if (std::signal(signal, remove_drafts_and_die) == SIG_IGN) {
            std::signal(signal, SIG_IGN);  // as under nohup
        }
    }
}

}  // namespace upmix
