#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>

#include "base/atomic_file.hpp"
#include "base/descriptor.hpp"

namespace upmix::media {

/// An `AtomicFile`, or else a pipe or a device, which is written as it is. Errors are `FileError`s.
class OutputFile {
public:
    /// "-" is standard output. Refuses the file that is open as `input_descriptor`.
    OutputFile(const std::string& path, int input_descriptor);

    [[nodiscard]] const std::string& name() const noexcept { return name_; }
    [[nodiscard]] bool seekable() const noexcept { return origin_ >= 0; }
    /// Whether `descriptor` is a file of our own, which can be read back.
    [[nodiscard]] bool is_draft() const noexcept { return draft_.has_value(); }
    [[nodiscard]] int descriptor() const noexcept {
        return draft_ ? draft_->descriptor() : stream_.get();
    }

    void write(std::span<const std::byte> bytes);
    /// Only if `is_draft`. Returns less than `out` holds only at the end.
    [[nodiscard]] std::size_t read(std::uint64_t offset, std::span<char> out) const;
    /// To `offset` from the first byte written. Only if `seekable`.
    void seek(std::uint64_t offset);
    [[nodiscard]] std::uint64_t position() const noexcept { return position_; }
    [[nodiscard]] std::uint64_t size() const noexcept { return size_; }

    void commit();

private:
    std::string name_;
    std::optional<AtomicFile> draft_;
    Descriptor stream_;
    std::int64_t origin_ = -1;
    std::uint64_t position_ = 0;
    std::uint64_t size_ = 0;
};

}  // namespace upmix::media
