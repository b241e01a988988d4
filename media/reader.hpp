#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "dsp/stretch/source.hpp"
#include "media/channel_mix.hpp"
#include "media/decoder.hpp"
#include "media/ffmpeg_module.hpp"

namespace upmix::media {

inline constexpr int min_file_rate = 1'000;

/// Streams the audio of any file, as the channels of a `Layout`. Errors are `FileError`s.
///
/// A file whose rate or speakers change comes in parts. `read` stops at the end of each.
class AudioReader final : public AudioSource {
public:
    /// "-" is standard input. `track` is the number of an audio track, from 1, or its language;
    /// empty is the default one. Refuses a rate or channels that cannot be upmixed.
    explicit AudioReader(const std::string& path, std::string track = {});

    /// These are of the present part.
    [[nodiscard]] int sample_rate() const noexcept { return format_.sample_rate; }
    [[nodiscard]] const Layout& layout() const noexcept { return *mix_.layout; }
    [[nodiscard]] std::size_t channels() const noexcept override { return layout().size(); }
    [[nodiscard]] std::size_t read(Block& out) override;

    /// Moves on once `read` has returned 0. False at the end of the file.
    [[nodiscard]] bool next_part();

    [[nodiscard]] const std::string& name() const noexcept { return file_.name(); }
    [[nodiscard]] int descriptor() const noexcept { return file_.descriptor(); }
    /// As it was at the start of the file.
    [[nodiscard]] const StreamInfo& info() const noexcept { return info_; }
    /// Nothing unless there is video. Refuses a pipe, which cannot be read twice.
    [[nodiscard]] std::optional<Film> film();

    [[nodiscard]] double seconds_read() const noexcept { return seconds_read_; }
    /// Complete at the end of the file.
    [[nodiscard]] Warnings& warnings() noexcept { return warnings_; }

private:
    enum class State : std::uint8_t { in_part, between_parts, at_end };

    void open_link(std::uint64_t begin);
    void open_through_ffmpeg(Link& link);
    [[nodiscard]] bool open_next_link();
    void gather_tags();
    [[nodiscard]] PartFormat decoder_format();
    void start_part();
    [[nodiscard]] std::size_t decode(Block& out);

    InputFile file_;
    std::string track_;
    Warnings warnings_;
    std::optional<Link> link_;
    std::unique_ptr<Decoder> decoder_;
    SpeakerBits header_positions_;  // where the header knows better than the decoder
    bool through_ffmpeg_ = false;
    StreamInfo info_;
    PartFormat format_;
    LayoutMix mix_{};
    State state_ = State::in_part;
    double seconds_read_ = 0;
    Block unmixed_{0, 0};
};

}  // namespace upmix::media
