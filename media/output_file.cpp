#include "media/output_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>

#include <algorithm>
#include <system_error>

#include "base/file_io.hpp"
#include "media/file_error.hpp"

namespace upmix::media {
namespace {

bool is_open_as(const struct stat& file, int descriptor) noexcept {
    struct stat other {};
    return ::fstat(descriptor, &other) == 0 && other.st_dev == file.st_dev &&
           other.st_ino == file.st_ino;
}

template <typename Action>
void naming_errors(const std::string& name, const Action& action) {
    try {
        action();
    } catch (const std::system_error& error) {
        throw FileError(name, error.code().message());
    }
}

}  // namespace

OutputFile::OutputFile(const std::string& path, int input_descriptor)
    : name_(path == "-" ? "standard output" : path) {
    struct stat old {};
    const bool exists =
        (path == "-" ? ::fstat(STDOUT_FILENO, &old) : ::stat(path.c_str(), &old)) == 0;
    if (exists && S_ISREG(old.st_mode) && is_open_as(old, input_descriptor)) {
        throw FileError(name_, "it is the input too; choose another name for the output");
    }
    if (path == "-") {
        stream_ = Descriptor(::dup(STDOUT_FILENO));
    } else if (exists && !S_ISREG(old.st_mode)) {
        stream_ = Descriptor(::open(path.c_str(), O_WRONLY | O_CLOEXEC));
    } else {
        naming_errors(name_, [&] { draft_.emplace(path); });
    }
    if (descriptor() < 0) {
        throw FileError::from_errno(name_);
    }
    if (::isatty(descriptor()) != 0) {
        throw FileError(name_, "it is a terminal; pipe the audio on, or name a file");
    }
    if ((::fcntl(descriptor(), F_GETFL) & O_APPEND) == 0) {
        origin_ = ::lseek(descriptor(), 0, SEEK_CUR);
    }
}

void OutputFile::write(std::span<const std::byte> bytes) {
    position_ += bytes.size();
    size_ = std::max(size_, position_);
    naming_errors(name_, [&] { write_all(descriptor(), bytes); });
}

std::size_t OutputFile::read(std::uint64_t offset, std::span<char> out) const {
    const ssize_t count = TEMP_FAILURE_RETRY(
        ::pread(descriptor(), out.data(), out.size(), static_cast<off_t>(offset)));
    if (count < 0) {
        throw FileError::from_errno(name_);
    }
    return static_cast<std::size_t>(count);
}

void OutputFile::seek(std::uint64_t offset) {
    if (::lseek(descriptor(), origin_ + static_cast<off_t>(offset), SEEK_SET) < 0) {
        throw FileError::from_errno(name_);
    }
    position_ = offset;
}

void OutputFile::commit() {
    if (draft_) {
        naming_errors(name_, [&] { draft_->commit(AtomicFile::Sync::if_replacing); });
    } else if (seekable()) {
        seek(size_);  // the shell may write on after us
    }
}

}  // namespace upmix::media
