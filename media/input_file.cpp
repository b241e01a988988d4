#include "media/input_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>

#include <algorithm>

#include "media/file_error.hpp"

namespace upmix::media {
namespace {

constexpr std::uint64_t most_kept_bytes = 64 << 20;  // room for any cover picture

}  // namespace

InputFile::InputFile(const std::string& path)
    : name_(path == "-" ? "standard input" : path),
      descriptor_(path == "-" ? ::dup(STDIN_FILENO) : ::open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
    struct stat status {};
    if (!descriptor_ || ::fstat(descriptor(), &status) != 0) {
        throw FileError::from_errno(name_);
    }
    if (S_ISDIR(status.st_mode)) {
        throw FileError(name_, "it is a folder");
    }
    if (::isatty(descriptor()) != 0) {
        throw FileError(name_, "it is a terminal; pipe audio in, or name a file");
    }
    if (S_ISREG(status.st_mode)) {
        origin_ = std::clamp<off_t>(::lseek(descriptor(), 0, SEEK_CUR), 0, status.st_size);
        size_ = status.st_size - origin_;
    }
}

std::size_t InputFile::read(std::uint64_t offset, std::span<char> out) {
    if (size_) {
        return offset < *size_ ? read_descriptor(origin_ + offset, out) : 0;
    }
    if (offset < kept_from_ || offset - kept_from_ > most_kept_bytes) {
        return 0;
    }
    const std::size_t first = offset - kept_from_;
    if (const std::size_t held = kept_.size(); held < first + out.size()) {
        kept_.resize(first + out.size());
        kept_.resize(held + read_descriptor(0, std::span(kept_).subspan(held)));
    }
    return first < kept_.size() ? kept_.copy(out.data(), out.size(), first) : 0;
}

std::string InputFile::read(std::uint64_t offset, std::size_t count) {
    std::string bytes(std::min({count, most_kept_bytes, size_.value_or(count)}), '\0');
    bytes.resize(read(offset, bytes));
    return bytes;
}

void InputFile::release(std::uint64_t offset) {
    const std::size_t spent = std::min(offset - std::min(offset, kept_from_), kept_.size());
    // Waiting for half of it keeps the time spent on moving the rest linear.
    if (spent > kept_.size() / 2) {
        kept_.erase(0, spent);
        kept_from_ += spent;
    }
}

std::size_t InputFile::read_descriptor(std::uint64_t offset, std::span<char> out) {
    std::size_t done = 0;
    while (done < out.size()) {
        const std::span<char> rest = out.subspan(done);
        const ssize_t count =
            TEMP_FAILURE_RETRY(size_ ? ::pread(descriptor(), rest.data(), rest.size(),
                                               static_cast<off_t>(offset + done))
                                     : ::read(descriptor(), rest.data(), rest.size()));
        if (count < 0) {
            throw FileError::from_errno(name_);
        }
        if (count == 0) {
            break;
        }
        done += static_cast<std::size_t>(count);
    }
    return done;
}

}  // namespace upmix::media
