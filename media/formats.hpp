#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "dsp/layout.hpp"
#include "media/channel_mix.hpp"

/// The formats that can be written, and which of them a name asks for.
namespace upmix::media {

struct Codec {
    std::string_view name;       ///< As `--codec` takes it.
    const char* encoder;         ///< FFmpeg's.
    std::string_view extension;  ///< Of its usual file.
    int kilobits_per_channel;    ///< 0 if it is lossless.
    std::size_t most_channels;
    std::span<const ChannelMask> masks{};  ///< Empty if it can name any speakers.
    std::span<const int> rates{};          ///< Rising. Empty if it takes any.
};

struct Container {
    enum class Holds : std::uint8_t { audio, tagged_audio, film };

    std::string_view extension;
    const char* muxer;        ///< FFmpeg's. Null for WAV and FLAC, which are written without it.
    std::string_view codecs;  ///< Their names, with spaces between. The first that fits is used.
    Holds holds;              ///< `tagged_audio` is what TagLib knows.
    std::size_t most_channels = speaker_count;
};

struct Encoding {
    const Container* container;
    const Codec* codec;
    ChannelMix mix;  ///< From the layout into speakers that the codec has.

    /// `sample_rate` if the codec takes it, and otherwise the one to convert to.
    [[nodiscard]] int rate_for(int sample_rate) const noexcept;
};

/// Throws an `InputError` that lists the codecs.
[[nodiscard]] const Codec& codec_named(std::string_view name);

/// The format that the extension of `path` stands for. A name that stands for none gives WAV, or
/// the usual file of `codec` if that is not null. Throws an `InputError` for a format that is not
/// written, or cannot hold the codec or the layout.
[[nodiscard]] Encoding choose_encoding(const std::string& path, const Codec* codec,
                                       const Layout& layout);

/// Whether the extension of `path` is that of an audio file or a film.
[[nodiscard]] bool is_media_name(const std::string& path);

/// The film format that holds the most.
inline constexpr std::string_view widest_film_extension = ".mkv";
/// Whether the extension of `path` is that of a format in which films are written.
[[nodiscard]] bool is_written_film_name(const std::string& path);

/// The extension for a render of the file `path`, when the user names none: a film stays a film,
/// WAV stays WAV, and other audio loses nothing more.
[[nodiscard]] std::string_view output_extension(const std::string& path, const Codec* codec,
                                                const Layout& layout);

}  // namespace upmix::media
