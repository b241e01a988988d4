#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <string>

#include "base/descriptor.hpp"

namespace upmix {

/// A regular file that appears under its name only when `commit` is called. Until then an older
/// file of that name is untouched, and a failure leaves nothing behind. A symbolic link stays and
/// its target changes. The older file's mode and owner are kept, and a read-only one is refused.
/// Errors are `std::system_error`s.
class AtomicFile {
public:
    /// How many files at a time `remove_drafts_on_signals` looks after.
    static constexpr std::size_t most_drafts = 256;

    /// A file that replaces another is always on the disk first, or a power cut could lose both.
    enum class Sync : std::uint8_t { if_replacing, always };

    explicit AtomicFile(const std::string& path);
    AtomicFile(const AtomicFile&) = delete;
    AtomicFile& operator=(const AtomicFile&) = delete;
    ~AtomicFile();

    /// Open for reading and writing, until `commit`.
    [[nodiscard]] int descriptor() const noexcept { return descriptor_.get(); }

    void commit(Sync sync);

    /// A draft has no name, so it vanishes with the process, except on file systems such as FAT.
    /// This covers those too, for a program that the usual signals simply end.
    static void remove_drafts_on_signals();

private:
    void open_draft();
    void name_draft();
    void forget_draft() noexcept;

    std::string target_;
    std::string draft_;                         // the hidden name, while the file has one
    std::atomic<const char*>* slot_ = nullptr;  // where the signal handler finds that name
    bool replaces_ = false;
    Descriptor descriptor_;
};

}  // namespace upmix
