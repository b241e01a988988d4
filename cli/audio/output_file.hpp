#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>

#include "base/descriptor.hpp"

namespace upmix::cli {

/// A file that appears under its name only when `commit` is called. Until then an older file of
/// that name is untouched, and an exception or a signal leaves nothing behind. Pipes and devices
/// are written as they are. Errors are `FileError`s. One may exist at a time.
class OutputFile {
public:
    /// "-" is standard output. Refuses the file that is open as `input_descriptor`.
    OutputFile(const std::string& path, int input_descriptor);
    OutputFile(const OutputFile&) = delete;
    OutputFile& operator=(const OutputFile&) = delete;
    ~OutputFile();

    [[nodiscard]] const std::string& name() const noexcept { return name_; }
    [[nodiscard]] bool seekable() const noexcept { return origin_ >= 0; }

    void write(std::span<const std::byte> bytes);
    /// To `offset` from the first byte written. Only if `seekable`.
    void seek(std::uint64_t offset);
    [[nodiscard]] std::uint64_t position() const noexcept { return position_; }

    void commit();

private:
    void open_draft();
    void choose_draft_name();

    std::string name_;
    std::string target_;  // empty for a pipe or a device
    std::string draft_;   // the hidden name, while the file has one
    bool replaces_ = false;
    Descriptor descriptor_;
    std::int64_t origin_ = -1;
    std::uint64_t position_ = 0;
    std::uint64_t size_ = 0;
};

}  // namespace upmix::cli
