#include "base/file_io.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <string_view>
#include <system_error>

#include "base/atomic_file.hpp"
#include "base/descriptor.hpp"
#include "base/input_error.hpp"

namespace upmix {
namespace {

[[noreturn]] void fail_to(std::string_view verb, const std::string& path, std::string_view cause) {
    throw InputError(InputError::Kind::file, fmt::format("{}: cannot {}: {}", path, verb, cause));
}

}  // namespace

std::string folder_of(const std::string& file) {
    const std::filesystem::path folder = std::filesystem::path(file).parent_path();
    return folder.empty() ? "." : folder;
}

std::string path_of_descriptor(int descriptor) {
    return fmt::format("/proc/self/fd/{}", descriptor);
}

std::string file_stamp(const std::string& path) {
    struct stat file {};
    if (stat(path.c_str(), &file) < 0) {
        return {};
    }
    return fmt::format("{} {} {}.{}", file.st_ino, file.st_size, file.st_ctim.tv_sec,
                       file.st_ctim.tv_nsec);
}

void write_all(int descriptor, std::span<const std::byte> bytes) {
    while (!bytes.empty()) {
        const ssize_t written = TEMP_FAILURE_RETRY(write(descriptor, bytes.data(), bytes.size()));
        if (written < 0) {
            throw std::system_error(errno, std::generic_category());
        }
        bytes = bytes.subspan(written);
    }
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

void refuse_pipe(const std::string& path) {
    if (std::error_code absent; std::filesystem::is_fifo(path, absent)) {
        fail_to("read", path, "it is a pipe, not a file");
    }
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
    if (stat(target.c_str(), &old) == 0 && !S_ISREG(old.st_mode)) {
        fail_to("save", path, "it is not a regular file");
    }
    try {
        AtomicFile file(target);
        const std::string bytes = contents();
        write_all(file.descriptor(), std::as_bytes(std::span(bytes)));
        file.commit(AtomicFile::Sync::always);
    } catch (const std::system_error& error) {
        fail_to("save", path, error.code().message());
    }
    fsync(folder.get());
}

}  // namespace upmix
