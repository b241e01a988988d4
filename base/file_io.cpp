#include "base/file_io.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <string_view>
#include <tuple>

#include "base/descriptor.hpp"
#include "base/input_error.hpp"

namespace upmix {
namespace {

[[noreturn]] void fail_to(std::string_view verb, const std::string& path, std::string_view cause) {
    throw InputError(InputError::Kind::file, fmt::format("{}: cannot {}: {}", path, verb, cause));
}

/// Makes a file that is safely on the disk, with the mode and owner of `old` if that is not null.
/// Returns 0 or an `errno`.
int write_new_file(const std::string& path, std::string_view bytes, const struct stat* old) {
    const mode_t mode = old != nullptr ? old->st_mode & ALLPERMS : DEFFILEMODE;
    const Descriptor file(open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode));
    if (file.get() < 0) {
        return errno;
    }
    if (old != nullptr) {
        // Only root may give a file away, and some file systems have neither owners nor modes.
        std::ignore = fchown(file.get(), old->st_uid, old->st_gid);
        fchmod(file.get(), mode);
    }
    while (!bytes.empty()) {
        const ssize_t written = TEMP_FAILURE_RETRY(write(file.get(), bytes.data(), bytes.size()));
        if (written < 0) {
            return errno;
        }
        bytes.remove_prefix(written);
    }
    return fsync(file.get()) == 0 ? 0 : errno;
}

}  // namespace

std::string folder_of(const std::string& file) {
    const std::filesystem::path folder = std::filesystem::path(file).parent_path();
    return folder.empty() ? "." : folder;
}

std::string follow_links(const std::string& path) {
    constexpr int most_links = 40;  // As in the kernel.
    std::filesystem::path target = path;
    for (int link = 0; link < most_links; ++link) {
        std::error_code not_a_link;
        const std::filesystem::path next = std::filesystem::read_symlink(target, not_a_link);
        if (not_a_link) {
            return target;
        }
        target = target.parent_path() / next;
    }
    fail_to("save", path, std::strerror(ELOOP));
}

std::string read_file(const std::string& path) {
    const Descriptor file(open(path.c_str(), O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC));
    if (file.get() < 0 || fcntl(file.get(), F_SETFL, 0) < 0) {
        fail_to("read", path, std::strerror(errno));
    }
    std::string bytes;
    std::array<char, 4096> block{};
    while (bytes.size() <= largest_text_file) {
        const ssize_t count = TEMP_FAILURE_RETRY(read(file.get(), block.data(), block.size()));
        if (count < 0) {
            fail_to("read", path, std::strerror(errno));
        }
        if (count == 0) {
            break;
        }
        bytes.append(block.data(), count);
    }
    return bytes;
}

void update_file(const std::string& path, const std::function<std::string()>& contents) {
    const std::filesystem::path target = follow_links(path);
    const std::string folder_path = folder_of(target);
    std::error_code not_made;
    std::filesystem::create_directories(folder_path, not_made);
    const Descriptor folder(open(folder_path.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
    if (folder.get() < 0) {
        fail_to("save", path, std::strerror(not_made ? not_made.value() : errno));
    }
    // The lock is on the folder because the file is about to be another one. Where the file system
    // has no locks, saving goes ahead without.
    TEMP_FAILURE_RETRY(flock(folder.get(), LOCK_EX));

    struct stat old {};
    const bool exists = stat(target.c_str(), &old) == 0;
    if (exists && !S_ISREG(old.st_mode)) {
        fail_to("save", path, "it is not a regular file");
    }
    // Renaming would get round a file's being read-only.
    if (exists && access(target.c_str(), W_OK) != 0) {
        fail_to("save", path, std::strerror(errno));
    }
    const std::string bytes = contents();

    const std::string draft =
        fmt::format("{}/.{}.{}.new", folder_path, target.filename().native(), getpid());
    unlink(draft.c_str());
    int error = write_new_file(draft, bytes, exists ? &old : nullptr);
    if (error == 0 && rename(draft.c_str(), target.c_str()) != 0) {
        error = errno;
    }
    if (error != 0) {
        unlink(draft.c_str());
        fail_to("save", path, std::strerror(error));
    }
    fsync(folder.get());
}

}  // namespace upmix
