#pragma once

#include <sndfile.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "base/descriptor.hpp"
#include "cli/audio/channel_mask.hpp"
#include "cli/audio/input_stream.hpp"
#include "cli/audio/pcm.hpp"
#include "cli/audio/tags.hpp"
#include "dsp/stretch/source.hpp"

namespace upmix::cli {

inline constexpr int min_file_rate = 1'000;

/// Streams any file that libsndfile reads, as the channels of a `Layout`. Errors are `FileError`s.
class AudioReader final : public AudioSource {
public:
    /// "-" is standard input. Refuses a rate or a channel count that cannot be upmixed.
    explicit AudioReader(const std::string& path);

    [[nodiscard]] std::size_t channels() const noexcept override { return layout().size(); }
    [[nodiscard]] std::size_t read(Block& out) override;

    [[nodiscard]] const std::string& name() const noexcept { return name_; }
    [[nodiscard]] int descriptor() const noexcept { return descriptor_.get(); }
    [[nodiscard]] int sample_rate() const noexcept { return info_.samplerate; }
    [[nodiscard]] const Layout& layout() const noexcept { return *routing_.layout; }
    [[nodiscard]] const Tags& tags() const noexcept { return tags_; }
    [[nodiscard]] bool holds_floats() const noexcept;

    /// What the header promises, if anything. A file that was cut short holds less.
    [[nodiscard]] std::optional<std::uint64_t> promised_frames() const noexcept {
        return promised_frames_;
    }
    /// The promise, less what the file's size shows to be missing.
    [[nodiscard]] std::optional<std::uint64_t> frames_at_most() const noexcept {
        return promised_frames_ ? likely_frames() : std::nullopt;
    }
    /// As `frames_at_most`, or a guess from the file's size.
    [[nodiscard]] std::optional<std::uint64_t> likely_frames() const noexcept;
    [[nodiscard]] std::uint64_t frames_read() const noexcept { return frames_read_; }

private:
    using SoundFile = std::unique_ptr<SNDFILE, int (*)(SNDFILE*)>;

    [[nodiscard]] std::size_t file_channels() const noexcept {
        return static_cast<std::size_t>(info_.channels);
    }
    [[nodiscard]] int container() const noexcept { return info_.format & SF_FORMAT_TYPEMASK; }
    [[nodiscard]] int encoding() const noexcept { return info_.format & SF_FORMAT_SUBMASK; }

    void check_limits() const;
    [[nodiscard]] Positions positions() const;
    void find_length();
    void reopen_without_end(int format);
    void check_early_end() const;
    [[nodiscard]] std::size_t decode(Block& out);

    std::string name_;
    Descriptor descriptor_;
    bool piped_;
    InputStream stream_;  // for a pipe, and for a file that does not say how long it is
    SF_INFO info_{};
    SoundFile file_{nullptr, sf_close};
    Tags tags_;
    Routing routing_{};
    std::optional<SampleFormat> stored_as_;  // if `unpack` can take the file's own bytes
    std::optional<std::uint64_t> promised_frames_;
    std::uint64_t frames_read_ = 0;
    AlignedVector<std::byte> bytes_;
    Block unrouted_{0, 0};
};

}  // namespace upmix::cli
