#include "media/reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <stdexcept>

#include "base/text.hpp"
#include "dsp/timing.hpp"
#include "media/core_audio.hpp"
#include "media/file_error.hpp"
#include "media/tag_formats.hpp"

namespace upmix::media {
namespace {

// WAV and FLAC say what up to this many channels mean.
constexpr std::size_t most_defined_channels = 8;
// Less than this after a tag is no audio, but an ID3v1 tag or the like.
constexpr std::size_t least_audio_bytes = 256;

// Whether each channel of the file is the same channel of the layout.
bool is_direct(const LayoutMix& mix) noexcept {
    return mix.entries.size() == mix.layout->size() &&
           std::ranges::all_of(mix.entries, [](const MixEntry& entry) {
               return entry.from == entry.to && entry.gain == 1;
           });
}

}  // namespace

AudioReader::AudioReader(const std::string& path, std::string track)
    : file_(path), track_(std::move(track)) {
    if (file_.read(0, 1).empty()) {
        throw FileError(name(), file_.size() ? "it is empty: there is no audio header"
                                             : "cannot read it as audio: the pipe is empty");
    }
    open_link(0);
    info_ = decoder_->info();
    gather_tags();
    if (const auto next = link_ ? link_->next() : std::nullopt) {
        info_.frames_at_most.reset();
        info_.likely_seconds = info_.likely_seconds.value_or(0) *
                               static_cast<double>(file_.size().value_or(0)) /
                               static_cast<double>(*next);
    }
    start_part();
}

void AudioReader::open_link(std::uint64_t begin) {
    decoder_.reset();
    Link& link = link_.emplace(file_, begin);
    warnings_.set_origin(seconds_read_);
    header_positions_.clear();
    if (link.kind() == Link::Kind::wav) {
        decoder_ = make_wav_decoder(link, warnings_);
    } else if (link.kind() == Link::Kind::flac) {
        decoder_ = make_flac_decoder(link, warnings_);
    }
    through_ffmpeg_ = !decoder_;
    if (through_ffmpeg_) {
        open_through_ffmpeg(link);
    } else if (!track_.empty() && track_ != "1") {
        throw FileError(name(), "it has no audio track " + cite(track_) + "; it has only 1");
    }
    decoder_ = with_bitstreams_decoded(std::move(decoder_), name(), warnings_);
}

void AudioReader::open_through_ffmpeg(Link& link) {
    const std::optional<CoreAudioHeader> header = read_core_audio_header(link);
    decoder_ = ffmpeg_module(name()).make_decoder(link, track_, warnings_);
    if (header && decoder_->info().pcm) {
        header_positions_ = header->positions;
    }
    if (header && header->cut_short) {
        warnings_.add_cut_short();
    }
}

bool AudioReader::open_next_link() {
    while (link_) {
        link_->skip_to_end();
        if (link_->is_unfinished_ogg()) {
            warnings_.add_cut_short();
        }
        const std::optional<std::uint64_t> next = link_->next();
        if (!next) {
            break;
        }
        try {
            open_link(*next);
            return true;
        } catch (const FileError&) {
            if (!link_ || link_->kind() != Link::Kind::other ||
                link_->read(0, least_audio_bytes).size() == least_audio_bytes) {
                warnings_.add_damage(0);
            }
        }
    }
    return false;
}

// The first source that has any tags is taken whole, as each has its own names for the rarer ones.
void AudioReader::gather_tags() {
    const Tags id3 = parse_id3(link_ ? link_->id3() : "");
    if (!through_ffmpeg_ || info_.film) {
        info_.tags.fill_from(id3);
        return;
    }
    Tags tags = file_.size() ? read_text_tags(descriptor()) : Tags();
    tags.fill_from(id3);
    if (!tags.text.empty()) {
        constexpr std::array<std::string_view, 4> common{"TITLE", "ARTIST", "COMMENT", "COPYRIGHT"};
        std::erase_if(info_.tags.text, [&](const Tag& tag) {
            return std::ranges::count(common, tag.name) == 0 ||
                   std::ranges::count(tags.text, tag.value, &Tag::value) != 0;
        });
    }
    tags.fill_from(info_.tags);
    tags.chapters = std::move(info_.tags.chapters);
    info_.tags = std::move(tags);
}

PartFormat AudioReader::decoder_format() {
    PartFormat format = decoder_->info().format;
    if (format.sample_rate < min_file_rate || format.sample_rate > max_sample_rate) {
        throw FileError(name(), fmt::format("its sample rate is {} Hz; it must be from {} to {} Hz",
                                            format.sample_rate, min_file_rate, max_sample_rate));
    }
    if (header_positions_.size() == format.channels) {
        format.positions = header_positions_;
    }
    // Mono and stereo mean what they always do: their masks are too often wrong.
    if (format.channels > 2 && !format.positions.empty()) {
        return format;
    }
    if (usual_mask(format.channels) == 0) {
        throw FileError(name(), fmt::format("it has {} channels and names no speakers; without "
                                            "names it must have from 1 to 8, 10 or 12",
                                            format.channels));
    }
    format.positions = positions_in_mask(usual_mask(format.channels), format.channels);
    if (format.channels > (through_ffmpeg_ ? 2 : most_defined_channels)) {
        std::string labels;
        for (const Placement& channel : mix_into_layout(format.positions).layout->channels) {
            labels += fmt::format(" {}", upmix::info(channel.speaker).label);
        }
        warnings_.add("the order of its channels is unknown; took them as" + labels);
    }
    return format;
}

void AudioReader::start_part() {
    format_ = decoder_format();
    try {
        mix_ = mix_into_layout(format_.positions);
    } catch (const std::invalid_argument& error) {
        throw FileError(name(), error.what());
    }
    state_ = State::in_part;
}

bool AudioReader::next_part() {
    if (state_ != State::between_parts) {
        return false;
    }
    start_part();
    return true;
}

std::optional<Film> AudioReader::film() {
    if (!info_.film || !link_) {
        return std::nullopt;
    }
    if (!file_.size()) {
        throw FileError(name(), "its video can be copied only from a file, not from a pipe");
    }
    if (link_->next()) {
        throw FileError(name(), "it is a chain of films, whose video cannot be copied as one");
    }
    return Film{&*link_, *info_.film};
}

std::size_t AudioReader::read(Block& out) {
    if (is_direct(mix_)) {
        return decode(out);
    }
    if (unmixed_.frames() != out.frames() || unmixed_.channels() != format_.channels) {
        unmixed_ = Block(format_.channels, out.frames());
    }
    const std::size_t frames = decode(unmixed_);
    out.clear();
    for (const MixEntry& entry : mix_.entries) {
        add_scaled(out[entry.to].first(frames), unmixed_[entry.from], entry.gain);
    }
    return frames;
}

std::size_t AudioReader::decode(Block& out) {
    while (state_ == State::in_part) {
        if (const std::size_t frames = decoder_->read(out)) {
            seconds_read_ += static_cast<double>(frames) / sample_rate();
            return frames;
        }
        if (!decoder_->next_part() && !open_next_link()) {
            state_ = State::at_end;
        } else if (decoder_format() != format_) {
            state_ = State::between_parts;
        }
    }
    return 0;
}

}  // namespace upmix::media
