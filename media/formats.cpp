#include "media/formats.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <filesystem>
#include <vector>

#include "base/input_error.hpp"
#include "base/text.hpp"

namespace upmix::media {
namespace {

// Only the layouts that each standard defines, which every player knows.
constexpr auto mp3_masks = std::to_array<ChannelMask>({0x4, 0x3});
constexpr auto alac_masks = std::to_array<ChannelMask>({0x4, 0x3, 0x7, 0x37, 0x3F});
constexpr auto aac_masks = std::to_array<ChannelMask>({0x4, 0x3, 0x7, 0x37, 0x3F, 0x63F});
// AC-3 defines 4.1 too, but FFmpeg does not encode it.
constexpr auto ac3_masks =
    std::to_array<ChannelMask>({0x4, 0x3, 0xB, 0x7, 0xF, 0x603, 0x607, 0x60F});
constexpr auto xiph_masks =
    std::to_array<ChannelMask>({0x4, 0x3, 0x7, 0x33, 0x37, 0x3F, 0x70F, 0x63F});

constexpr std::array opus_rates{48'000};
constexpr std::array broadcast_rates{32'000, 44'100, 48'000};
constexpr std::array aac_rates{32'000, 44'100, 48'000, 88'200, 96'000};

constexpr auto codec_table = std::to_array<Codec>({
    {"pcm", "pcm_s24le", ".wav", 0, speaker_count},
    {"flac", "flac", ".flac", 0, 8},
    {"alac", "alac", ".m4a", 0, 6, alac_masks},
    {"wavpack", "wavpack", ".wv", 0, speaker_count},
    {"aac", "aac", ".m4a", 96, 8, aac_masks, aac_rates},
    {"ac3", "ac3", ".ac3", 128, 6, ac3_masks, broadcast_rates},
    {"eac3", "eac3", ".eac3", 128, 6, ac3_masks, broadcast_rates},
    {"opus", "libopus", ".opus", 80, 8, xiph_masks, opus_rates},
    {"vorbis", "libvorbis", ".ogg", 96, 8, xiph_masks, broadcast_rates},
    {"mp3", "libmp3lame", ".mp3", 128, 2, mp3_masks, broadcast_rates},
});

using Holds = Container::Holds;
constexpr std::string_view matroska_codecs = "flac wavpack ac3 eac3 aac opus vorbis alac mp3";
constexpr std::string_view mp4_codecs = "aac ac3 eac3 alac opus";

constexpr auto container_table = std::to_array<Container>({
    {".wav", nullptr, "pcm", Holds::audio},
    {".flac", nullptr, "flac", Holds::audio},
    {".m4a", "ipod", "aac alac ac3", Holds::tagged_audio},
    {".m4b", "ipod", "aac alac", Holds::tagged_audio},
    {".opus", "opus", "opus", Holds::tagged_audio},
    {".ogg", "ogg", "vorbis opus", Holds::tagged_audio},
    {".oga", "ogg", "vorbis opus", Holds::tagged_audio},
    {".mp3", "mp3", "mp3", Holds::tagged_audio},
    {".wv", "wv", "wavpack", Holds::tagged_audio},
    {".aac", "adts", "aac", Holds::audio, 6},  // its header has no number for 7.1
    {".ac3", "ac3", "ac3", Holds::audio},
    {".eac3", "eac3", "eac3", Holds::audio},
    {".ec3", "eac3", "eac3", Holds::audio},
    {".mka", "matroska", matroska_codecs, Holds::audio},
    {".mkv", "matroska", matroska_codecs, Holds::film},
    {".webm", "webm", "opus vorbis", Holds::film},
    {".mp4", "mp4", mp4_codecs, Holds::film},
    {".m4v", "mp4", mp4_codecs, Holds::film},
    {".mov", "mov", "aac ac3 eac3 alac", Holds::film},
});

// These are read, but not written.
constexpr std::string_view other_audio_extensions =
    ".aif .aifc .aiff .alac .amr .ape .au .bwf .caf .dff .dsf .dts .mlp .mp2 .mpc .rf64 .shn .spx "
    ".tak .thd .tta .w64 .wave .weba .wma";
constexpr std::string_view other_film_extensions =
    ".3gp .asf .avi .flv .m2ts .mpeg .mpg .mts .mxf .ogv .ts .vob .wmv";
constexpr std::string_view other_wav_extensions = ".bwf .rf64 .wave";

std::vector<std::string> words_of(std::string_view list) {
    std::vector<std::string> words;
    while (!list.empty()) {
        words.emplace_back(list.substr(0, list.find(' ')));
        list.remove_prefix(std::min(list.size(), words.back().size() + 1));
    }
    return words;
}

bool is_listed(std::string_view word, std::string_view list) {
    return std::ranges::count(words_of(list), word) != 0;
}

std::string extension_of(const std::string& path) {
    return lower_case(std::filesystem::path(path).extension().native());
}

const Container* find_container(std::string_view extension) noexcept {
    const auto* found = std::ranges::find(container_table, extension, &Container::extension);
    return found == container_table.end() ? nullptr : found;
}

[[noreturn]] void refuse_output(const std::string& path, const std::string& cause) {
    throw InputError(InputError::Kind::invalid_value, path + ": " + cause);
}

const Container& container_for(const std::string& path, const Codec* codec) {
    const std::string extension = extension_of(path);
    if (const Container* container = find_container(extension)) {
        return *container;
    }
    if (is_listed(extension, other_wav_extensions)) {
        return container_table.front();
    }
    if (is_media_name(path)) {
        std::vector<std::string> extensions;
        extensions.reserve(container_table.size());
        for (const Container& container : container_table) {
            extensions.emplace_back(container.extension);
        }
        refuse_output(path, "the output must be " + one_of(extensions));
    }
    return *find_container(codec != nullptr ? codec->extension : ".wav");
}

std::optional<ChannelMix> mix_for(const Codec& codec, const Layout& layout) {
    if (layout.size() > codec.most_channels) {
        return std::nullopt;
    }
    std::vector<ChannelMask> offered;
    std::ranges::copy_if(codec.masks, std::back_inserter(offered), [&](ChannelMask mask) {
        return static_cast<std::size_t>(std::popcount(mask)) >= layout.size();
    });
    if (codec.masks.empty()) {
        offered.push_back(layout.wav_mask());
    }
    return mix_into(positions_in_mask(layout.wav_mask(), layout.size()), offered);
}

std::optional<Encoding> find_encoding(const Container& container, const Codec* wanted,
                                      const Layout& layout) {
    for (const std::string& name : words_of(container.codecs)) {
        const Codec& codec = codec_named(name);
        if (wanted != nullptr && wanted != &codec) {
            continue;
        }
        std::optional<ChannelMix> mix = mix_for(codec, layout);
        if (mix && layout.size() <= container.most_channels) {
            return Encoding{&container, &codec, std::move(*mix)};
        }
    }
    return std::nullopt;
}

}  // namespace

int Encoding::rate_for(int sample_rate) const noexcept {
    if (codec->rates.empty()) {
        return sample_rate;
    }
    const auto enough = std::ranges::lower_bound(codec->rates, sample_rate);
    return enough == codec->rates.end() ? codec->rates.back() : *enough;
}

const Codec& codec_named(std::string_view name) {
    std::string plain = lower_case(name);
    std::erase(plain, '-');  // as in "E-AC-3"
    std::vector<std::string> names;
    for (const Codec& codec : codec_table) {
        if (plain == codec.name || plain == codec.encoder) {
            return codec;
        }
        names.emplace_back(codec.name);
    }
    throw InputError(InputError::Kind::invalid_value,
                     fmt::format("--codec: {} is not one of {}{}", cite(name), one_of(names),
                                 did_you_mean(name, names)));
}

Encoding choose_encoding(const std::string& path, const Codec* codec, const Layout& layout) {
    const Container& container = container_for(path, codec);
    if (std::optional<Encoding> encoding = find_encoding(container, codec, layout)) {
        return std::move(*encoding);
    }
    const std::vector<std::string> names = words_of(container.codecs);
    if (codec != nullptr && !is_listed(codec->name, container.codecs)) {
        refuse_output(path, fmt::format("{} is written with the codec {}, not {}",
                                        container.extension, one_of(names), codec->name));
    }
    const Codec& first = codec != nullptr ? *codec : codec_named(names.front());
    if (mix_for(first, layout)) {
        refuse_output(path,
                      fmt::format("{} cannot name the speakers of {}; {} holds them in {}, "
                                  "and so do opus and flac",
                                  container.extension, layout.name, first.extension, first.name));
    }
    refuse_output(path, fmt::format("{} cannot hold the layout {}: it has at most {} channels{}; "
                                    ".wav, .wv and .mkv hold any layout",
                                    first.name, layout.name, first.most_channels,
                                    first.masks.empty() ? "" : ", and no heights"));
}

bool is_media_name(const std::string& path) {
    const std::string extension = extension_of(path);
    return find_container(extension) != nullptr || is_listed(extension, other_audio_extensions) ||
           is_listed(extension, other_film_extensions);
}

bool is_written_film_name(const std::string& path) {
    const Container* container = find_container(extension_of(path));
    return container != nullptr && container->holds == Holds::film;
}

std::string_view output_extension(const std::string& path, const Codec* codec,
                                  const Layout& layout) {
    const std::string extension = extension_of(path);
    const Container* same = find_container(extension);
    if (same != nullptr && same->holds == Holds::film) {
        return find_encoding(*same, codec, layout) ? same->extension : widest_film_extension;
    }
    if (is_listed(extension, other_film_extensions)) {
        return widest_film_extension;
    }
    if (codec != nullptr) {
        return codec->extension;
    }
    return extension == ".wav" || !mix_for(codec_named("flac"), layout) ? ".wav" : ".flac";
}

}  // namespace upmix::media
