#include "cli/audio/reader.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>

#include <algorithm>
#include <cstdlib>
#include <stdexcept>
#include <vector>

#include "cli/audio/file_error.hpp"
#include "dsp/timing.hpp"

namespace upmix::cli {
namespace {

Descriptor open_input(const std::string& path, const std::string& name) {
    Descriptor descriptor(path == "-" ? ::dup(STDIN_FILENO)
                                      : ::open(path.c_str(), O_RDONLY | O_CLOEXEC));
    struct stat status {};
    if (!descriptor || ::fstat(descriptor.get(), &status) != 0) {
        throw FileError::from_errno(name);
    }
    if (S_ISDIR(status.st_mode)) {
        throw FileError(name, "it is a folder");
    }
    if (S_ISREG(status.st_mode) && status.st_size == 0) {
        throw FileError(name, "it is empty: there is no audio header");
    }
    if (::isatty(descriptor.get()) != 0) {
        throw FileError(name, "it is a terminal; pipe audio in, or name a file");
    }
    return descriptor;
}

Position position_of(int sndfile_channel) noexcept {
    switch (sndfile_channel) {
        case SF_CHANNEL_MAP_LEFT:
        case SF_CHANNEL_MAP_FRONT_LEFT:
            return Position::front_left;
        case SF_CHANNEL_MAP_RIGHT:
        case SF_CHANNEL_MAP_FRONT_RIGHT:
            return Position::front_right;
        case SF_CHANNEL_MAP_CENTER:
        case SF_CHANNEL_MAP_FRONT_CENTER:
            return Position::centre;
        case SF_CHANNEL_MAP_LFE:
            return Position::lfe;
        case SF_CHANNEL_MAP_REAR_LEFT:
            return Position::rear_left;
        case SF_CHANNEL_MAP_REAR_RIGHT:
            return Position::rear_right;
        case SF_CHANNEL_MAP_REAR_CENTER:
            return Position::rear_centre;
        case SF_CHANNEL_MAP_SIDE_LEFT:
            return Position::side_left;
        case SF_CHANNEL_MAP_SIDE_RIGHT:
            return Position::side_right;
        default:
            return Position::unknown;
    }
}

// 0 if the samples of `encoding` have no fixed width.
std::size_t sample_width(int encoding) noexcept {
    switch (encoding) {
        case SF_FORMAT_PCM_U8:
        case SF_FORMAT_ULAW:
        case SF_FORMAT_ALAW:
            return 1;
        case SF_FORMAT_PCM_16:
            return 2;
        case SF_FORMAT_PCM_24:
            return 3;
        case SF_FORMAT_PCM_32:
        case SF_FORMAT_FLOAT:
            return 4;
        case SF_FORMAT_DOUBLE:
            return 8;
        default:
            return 0;
    }
}

bool is_wav(int container) noexcept {
    return container == SF_FORMAT_WAV || container == SF_FORMAT_WAVEX ||
           container == SF_FORMAT_RF64;
}

std::optional<SampleFormat> plain_format(int format) noexcept {
    if (!is_wav(format & SF_FORMAT_TYPEMASK) || (format & SF_FORMAT_ENDMASK) == SF_ENDIAN_BIG) {
        return std::nullopt;
    }
    switch (format & SF_FORMAT_SUBMASK) {
        case SF_FORMAT_PCM_16:
            return SampleFormat::int16;
        case SF_FORMAT_PCM_24:
            return SampleFormat::int24;
        case SF_FORMAT_FLOAT:
            return SampleFormat::float32;
        default:
            return std::nullopt;
    }
}

// As the header has it; libsndfile's own count stops at the end of the file.
std::uint64_t data_chunk_bytes(SNDFILE* file) {
    SF_CHUNK_INFO chunk{"data", 4, 0, nullptr};
    const SF_CHUNK_ITERATOR* found = sf_get_chunk_iterator(file, &chunk);
    if (found == nullptr || sf_get_chunk_size(found, &chunk) != SF_ERR_NO_ERROR) {
        return 0;
    }
    return chunk.datalen;
}

// What FFmpeg, SoX, arecord and others put in a header that they cannot come back to.
bool stands_for_unknown(std::uint64_t bytes, std::size_t frame_bytes) noexcept {
    constexpr std::array<std::uint64_t, 4> marks{0xFFFF'FFFF, 0x7FFF'F000, 0x7FFF'FFFF, 1U << 31};
    return std::ranges::any_of(
        marks, [&](std::uint64_t mark) { return bytes / frame_bytes == mark / frame_bytes; });
}

// Whether the frames that the decoder has just read hold a Xing or an Info header.
bool states_mp3_length(int descriptor) {
    constexpr off_t first_frames_bytes = 4096;
    const off_t end = ::lseek(descriptor, 0, SEEK_CUR);
    std::string bytes(std::clamp<off_t>(end, 0, first_frames_bytes), '\0');
    using namespace std::string_view_literals;
    return ::pread(descriptor, bytes.data(), bytes.size(), end - std::ssize(bytes)) > 0 &&
           (bytes.find("Xing\0\0\0"sv) != std::string::npos ||
            bytes.find("Info\0\0\0"sv) != std::string::npos);
}

// Whether each channel of the file is the same channel of the layout.
bool is_direct(const Routing& routing) noexcept {
    return routing.routes.size() == routing.layout->size() &&
           std::ranges::all_of(routing.routes,
                               [](const Routing::Route& route) { return route.from == route.to; });
}

}  // namespace

AudioReader::AudioReader(const std::string& path)
    : name_(path == "-" ? "standard input" : path),
      descriptor_(open_input(path, name_)),
      piped_(::lseek(descriptor(), 0, SEEK_CUR) < 0),
      stream_(descriptor()) {
    // On failure libsndfile closes a descriptor, whatever it is told, so it gets its own.
    file_.reset(piped_ ? stream_.open(info_)
                       : sf_open_fd(::dup(descriptor()), SFM_READ, &info_, SF_TRUE));
    if (!file_) {
        throw FileError(name_, fmt::format("cannot read it as {}: {}",
                                           piped_ ? "a WAV pipe" : "audio", sf_strerror(nullptr)));
    }
    check_limits();
    tags_ = container() == SF_FORMAT_FLAC && path != "-" && !piped_ ? read_flac_tags(path)
                                                                    : read_common_tags(file_.get());
    try {
        routing_ = route_channels(positions());
    } catch (const std::invalid_argument& error) {
        throw FileError(name_, error.what());
    }
    stored_as_ = plain_format(info_.format);
    find_length();
}

void AudioReader::check_limits() const {
    if (sample_rate() < min_file_rate || sample_rate() > max_sample_rate) {
        throw FileError(name_, fmt::format("its sample rate is {} Hz; it must be from {} to {} Hz",
                                           sample_rate(), min_file_rate, max_sample_rate));
    }
    if (file_channels() > max_file_channels) {
        throw FileError(name_, fmt::format("it has {} channels; it must have from 1 to {}",
                                           file_channels(), max_file_channels));
    }
}

Positions AudioReader::positions() const {
    // Mono and stereo mean what they always do: their masks are too often wrong.
    if (file_channels() <= 2) {
        return wav_order(file_channels());
    }
    if (container() == SF_FORMAT_OGG) {
        return vorbis_order(file_channels());
    }
    if (const std::string* text = tags_.find(channel_mask_tag)) {
        if (const auto mask =
                static_cast<std::uint32_t>(std::strtoul(text->c_str(), nullptr, 16))) {
            return positions_in_mask(mask, file_channels());
        }
    }
    std::vector<int> map(file_channels());
    if (sf_command(file_.get(), SFC_GET_CHANNEL_MAP_INFO, map.data(),
                   static_cast<int>(map.size() * sizeof(int))) == SF_FALSE) {
        return wav_order(file_channels());
    }
    Positions mapped(file_channels());
    std::ranges::transform(map, mapped.begin(), position_of);
    return mapped;
}

void AudioReader::find_length() {
    const std::size_t frame_bytes = sample_width(encoding()) * file_channels();
    if (container() == SF_FORMAT_MPEG) {
        // Otherwise the length is a guess from the first frame's bit rate, and often too short.
        if (!piped_ && !states_mp3_length(descriptor()) &&
            ::lseek(descriptor(), 0, SEEK_SET) == 0) {
            reopen_without_end(0);
        }
        return;
    }
    if (!is_wav(container()) || frame_bytes == 0) {
        promised_frames_ = likely_frames();
        return;
    }
    const std::uint64_t declared = container() == SF_FORMAT_RF64
                                       ? static_cast<std::uint64_t>(info_.frames) * frame_bytes
                                       : data_chunk_bytes(file_.get());
    if (stands_for_unknown(declared, frame_bytes) || (declared == 0 && piped_)) {
        // The descriptor stands at the first sample, and the rest needs no header.
        const bool big_endian = (info_.format & SF_FORMAT_ENDMASK) == SF_ENDIAN_BIG;
        reopen_without_end(SF_FORMAT_RAW | encoding() |
                           (big_endian ? SF_ENDIAN_BIG : SF_ENDIAN_LITTLE));
    } else {
        promised_frames_ = declared / frame_bytes;
    }
}

// libsndfile reads no further than the length that it found. A `format` of 0 is detected.
void AudioReader::reopen_without_end(int format) {
    SF_INFO info = info_;
    info.format = format;
    file_.reset(stream_.open(info));
    if (!file_) {
        throw FileError(name_, sf_strerror(nullptr));
    }
}

// A file that was cut short has given all that it has. One that is damaged would lose the rest.
void AudioReader::check_early_end() const {
    char next = 0;
    if (frames_read_ < promised_frames_.value_or(0) && ::read(descriptor(), &next, 1) == 1) {
        throw FileError(name_, fmt::format("it is damaged after frame {} of {}", frames_read_,
                                           promised_frames_.value_or(0)));
    }
}

bool AudioReader::holds_floats() const noexcept {
    return encoding() == SF_FORMAT_FLOAT || encoding() == SF_FORMAT_DOUBLE;
}

std::optional<std::uint64_t> AudioReader::likely_frames() const noexcept {
    if (!piped_ && info_.frames != SF_COUNT_MAX) {
        return static_cast<std::uint64_t>(info_.frames);
    }
    return promised_frames_;
}

std::size_t AudioReader::read(Block& out) {
    if (is_direct(routing_)) {
        return decode(out);
    }
    if (unrouted_.frames() != out.frames()) {
        unrouted_ = Block(file_channels(), out.frames());
    }
    const std::size_t frames = decode(unrouted_);
    out.clear();
    for (const Routing::Route& route : routing_.routes) {
        add_scaled(out[route.to].first(frames), unrouted_[route.from], route.gain);
    }
    return frames;
}

std::size_t AudioReader::decode(Block& out) {
    const SampleFormat format = stored_as_.value_or(SampleFormat::float32);
    const auto frame_bytes = static_cast<sf_count_t>(bytes_per_sample(format) * file_channels());
    const auto wanted = static_cast<sf_count_t>(out.frames());
    bytes_.resize(static_cast<std::size_t>(wanted * frame_bytes) + pcm_padding);
    const auto frames = static_cast<std::size_t>(
        stored_as_ ? sf_read_raw(file_.get(), bytes_.data(), wanted * frame_bytes) / frame_bytes
                   : sf_readf_float(file_.get(), reinterpret_cast<float*>(bytes_.data()), wanted));
    if (stream_.error() != 0) {
        throw FileError(name_, std::strerror(stream_.error()));
    }
    if (sf_error(file_.get()) == SF_ERR_SYSTEM) {
        throw FileError(name_, sf_strerror(file_.get()));
    }
    if (frames == 0) {
        check_early_end();
    }
    unpack(format, bytes_, frames, out);
    frames_read_ += frames;
    return frames;
}

}  // namespace upmix::cli
