#pragma once

#include <sndfile.h>

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>

namespace upmix::cli {

/// Lets libsndfile read a pipe as if it were a file, by keeping the header to seek in.
///
/// libsndfile's own handling of pipes loses the first bytes of RF64, and cannot read FLAC.
class InputStream {
public:
    /// Reads on from where `descriptor` stands, and does not own it.
    explicit InputStream(int descriptor) noexcept : descriptor_(descriptor) {}
    InputStream(const InputStream&) = delete;
    InputStream& operator=(const InputStream&) = delete;

    /// As `sf_open_virtual`, on what is left of the stream. This must outlive the result.
    [[nodiscard]] SNDFILE* open(SF_INFO& info);

    /// The `errno` of a read that failed, or 0.
    [[nodiscard]] int error() const noexcept { return error_; }

private:
    sf_count_t seek(sf_count_t offset, int whence) noexcept;
    std::size_t read(std::span<char> out);
    std::size_t read_descriptor(std::span<char> out) noexcept;

    int descriptor_;
    std::string header_;
    std::uint64_t position_ = 0;
    bool opening_ = false;
    int error_ = 0;
};

}  // namespace upmix::cli
