#include "cli/audio/output_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>

#include <algorithm>
#include <atomic>
#include <csignal>
#include <filesystem>
#include <random>

#include "base/file_io.hpp"
#include "cli/audio/file_error.hpp"

namespace upmix::cli {
namespace {

constexpr mode_t new_file_mode = 0666;  // less the umask

std::atomic<const char*> draft_to_remove = nullptr;

void remove_draft_and_die(int signal) {
    if (const char* draft = draft_to_remove.load()) {
        ::unlink(draft);
    }
    std::signal(signal, SIG_DFL);
    std::raise(signal);
}

void remove_on_signal(const char* draft) {
    draft_to_remove = draft;
    for (const int signal : {SIGHUP, SIGINT, SIGQUIT, SIGTERM}) {
        if (std::signal(signal, remove_draft_and_die) == SIG_IGN) {
            std::signal(signal, SIG_IGN);  // as under nohup
        }
    }
}

std::string folder_of(const std::string& path) {
    return std::filesystem::absolute(path).parent_path();
}

std::string proc_path(const Descriptor& descriptor) {
    return fmt::format("/proc/self/fd/{}", descriptor.get());
}

bool is_open_as(const struct stat& file, int descriptor) noexcept {
    struct stat other {};
    return ::fstat(descriptor, &other) == 0 && other.st_dev == file.st_dev &&
           other.st_ino == file.st_ino;
}

}  // namespace

OutputFile::OutputFile(const std::string& path, int input_descriptor)
    : name_(path == "-" ? "standard output" : path) {
    struct stat old {};
    const bool exists =
        (path == "-" ? ::fstat(STDOUT_FILENO, &old) : ::stat(path.c_str(), &old)) == 0;
    if (!exists && errno != ENOENT) {
        throw FileError::from_errno(name_);
    }
    if (exists && S_ISREG(old.st_mode) && is_open_as(old, input_descriptor)) {
        throw FileError(name_, "it is the input too; choose another name for the output");
    }
    std::signal(SIGXFSZ, SIG_IGN);  // so that a limit on file size is an error like a full disk

    if (path == "-") {
        descriptor_ = Descriptor(::dup(STDOUT_FILENO));
    } else if (exists && !S_ISREG(old.st_mode)) {
        descriptor_ = Descriptor(::open(path.c_str(), O_WRONLY | O_CLOEXEC));
    } else if (!exists || ::access(path.c_str(), W_OK) == 0) {
        target_ = follow_links(path);
        replaces_ = exists;
        open_draft();
    }
    if (!descriptor_) {
        throw FileError::from_errno(name_);
    }
    if (::isatty(descriptor_.get()) != 0) {
        throw FileError(name_, "it is a terminal; pipe the audio on, or name a file");
    }
    if (replaces_) {
        ::fchmod(descriptor_.get(), old.st_mode & ACCESSPERMS);  // not every file system can
    }
    if ((::fcntl(descriptor_.get(), F_GETFL) & O_APPEND) == 0) {
        origin_ = ::lseek(descriptor_.get(), 0, SEEK_CUR);
    }
}

OutputFile::~OutputFile() {
    if (!draft_.empty()) {
        ::unlink(draft_.c_str());
    }
    draft_to_remove = nullptr;
}

// A file with no name vanishes even if the process is killed. Where the file system has none, a
// hidden name must do.
void OutputFile::open_draft() {
    descriptor_ = Descriptor(
        ::open(folder_of(target_).c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, new_file_mode));
    if (!descriptor_ || ::access(proc_path(descriptor_).c_str(), F_OK) != 0) {
        choose_draft_name();
        descriptor_ = Descriptor(
            ::open(draft_.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, new_file_mode));
        if (!descriptor_) {
            draft_to_remove = nullptr;
        }
    }
}

void OutputFile::choose_draft_name() {
    draft_ = fmt::format("{}/.upmix-{:08x}.part", folder_of(target_), std::random_device()());
    remove_on_signal(draft_.c_str());
}

void OutputFile::write(std::span<const std::byte> bytes) {
    position_ += bytes.size();
    size_ = std::max(size_, position_);
    while (!bytes.empty()) {
        const ssize_t written = ::write(descriptor_.get(), bytes.data(), bytes.size());
        if (written < 0) {
            throw FileError::from_errno(name_);
        }
        bytes = bytes.subspan(static_cast<std::size_t>(written));
    }
}

void OutputFile::seek(std::uint64_t offset) {
    if (::lseek(descriptor_.get(), origin_ + static_cast<off_t>(offset), SEEK_SET) < 0) {
        throw FileError::from_errno(name_);
    }
    position_ = offset;
}

void OutputFile::commit() {
    const auto check = [this](int result) {
        if (result != 0) {
            throw FileError::from_errno(name_);
        }
    };
    if (target_.empty()) {
        if (seekable()) {
            seek(size_);  // the shell may write on after us
        }
        return;
    }
    if (replaces_) {
        check(::fdatasync(descriptor_.get()));  // or a power cut could lose both files
    }
    if (draft_.empty()) {
        choose_draft_name();  // linkat cannot replace a file, and rename can
        check(::linkat(AT_FDCWD, proc_path(descriptor_).c_str(), AT_FDCWD, draft_.c_str(),
                       AT_SYMLINK_FOLLOW));
    }
    check(::close(descriptor_.release()));
    check(::rename(draft_.c_str(), target_.c_str()));
    draft_to_remove = nullptr;
    draft_.clear();
}

}  // namespace upmix::cli
