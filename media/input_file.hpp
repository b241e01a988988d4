#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>

#include "base/descriptor.hpp"

namespace upmix::media {

/// A local file or a pipe, read by offset. A pipe keeps what it has read until that is released,
/// so its header can be looked at more than once. Errors are `FileError`s.
class InputFile {
public:
    /// "-" is standard input. Any other name is a path, whatever it looks like.
    explicit InputFile(const std::string& path);

    /// For messages.
    [[nodiscard]] const std::string& name() const noexcept { return name_; }
    [[nodiscard]] int descriptor() const noexcept { return descriptor_.get(); }
    /// A pipe has none.
    [[nodiscard]] std::optional<std::uint64_t> size() const noexcept { return size_; }

    /// Returns less than `out` holds only at the end, or too far ahead in a pipe.
    [[nodiscard]] std::size_t read(std::uint64_t offset, std::span<char> out);
    [[nodiscard]] std::string read(std::uint64_t offset, std::size_t count);

    /// Nothing before `offset` will be read again.
    void release(std::uint64_t offset);

private:
    [[nodiscard]] std::size_t read_descriptor(std::uint64_t offset, std::span<char> out);

    std::string name_;
    Descriptor descriptor_;
    std::optional<std::uint64_t> size_;
    std::uint64_t origin_ = 0;  // where a file on standard input stood
    std::string kept_;          // of a pipe, from `kept_from_` on
    std::uint64_t kept_from_ = 0;
};

}  // namespace upmix::media
