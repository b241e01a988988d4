#include "media/ffmpeg/metadata.hpp"

extern "C" {
#include <libavutil/base64.h>
}

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "base/text.hpp"

namespace upmix::media::ffmpeg {
namespace {

struct TagName {
    std::string_view ours;
    std::string_view theirs;
};
constexpr auto tag_names = std::to_array<TagName>({
    {"TRACKNUMBER", "track"},
    {"DISCNUMBER", "disc"},
    {"ALBUMARTIST", "album_artist"},
    {"ENCODEDBY", "encoded_by"},
    {"ARTIST", "author"},
});
constexpr auto written_tag_names = std::span(tag_names).first<4>();

struct ImageType {
    AVCodecID codec;
    const char* mime_type;
    std::string_view signature;
    std::string_view extension;
};
constexpr auto image_types = std::to_array<ImageType>({
    {AV_CODEC_ID_MJPEG, "image/jpeg", "\xFF\xD8", "jpg"},
    {AV_CODEC_ID_PNG, "image/png", "\x89PNG", "png"},
    {AV_CODEC_ID_BMP, "image/bmp", "BM", "bmp"},
    {AV_CODEC_ID_GIF, "image/gif", "GIF8", "gif"},
    {AV_CODEC_ID_WEBP, "image/webp", "RIFF", "webp"},
});

// Tags often name the wrong type, so the bytes decide.
const ImageType* type_of(const Picture& picture) noexcept {
    const auto* type = std::ranges::find_if(image_types, [&](const ImageType& one) {
        return picture.bytes.starts_with(one.signature);
    });
    return type == image_types.end() ? nullptr : type;
}

void read_dictionary(const AVDictionary* dictionary, Tags& tags) {
    for (const AVDictionaryEntry* entry = nullptr;
         (entry = av_dict_get(dictionary, "", entry, AV_DICT_IGNORE_SUFFIX)) != nullptr;) {
        const auto* name = std::ranges::find(tag_names, lower_case(entry->key), &TagName::theirs);
        tags.add(name != tag_names.end() ? name->ours : entry->key, entry->value);
    }
}

/// Ogg holds a picture as a tag: FLAC's block for it, in base 64.
std::string as_picture_tag(const Picture& picture) {
    std::string block;
    const auto add_number = [&block](std::size_t number) {
        for (const int shift : {24, 16, 8, 0}) {
            block += static_cast<char>(number >> shift);
        }
    };
    const auto add_text = [&](const std::string& text) {
        add_number(text.size());
        block += text;
    };
    add_number(picture.type);
    add_text(picture.mime_type);
    add_text(picture.description);
    for (const std::uint32_t number : {picture.width, picture.height, 0U, 0U}) {
        add_number(number);
    }
    add_text(picture.bytes);
    std::string text(AV_BASE64_SIZE(block.size()), '\0');
    av_base64_encode(text.data(), static_cast<int>(text.size()),
                     reinterpret_cast<const std::uint8_t*>(block.data()),
                     static_cast<int>(block.size()));
    return text;
}

}  // namespace

Picture read_picture(const AVStream& stream) {
    Picture picture;
    picture.bytes.assign(reinterpret_cast<const char*>(stream.attached_pic.data),
                         stream.attached_pic.size);
    const ImageType* type = type_of(picture);
    picture.mime_type = type != nullptr ? type->mime_type : "image/";
    picture.description = replace_invalid_utf8(entry_of(stream.metadata, "title"));
    if (entry_of(stream.metadata, "comment") == "Cover (back)") {
        picture.type = Picture::front_cover + 1;
    }
    picture.width = stream.codecpar->width;
    picture.height = stream.codecpar->height;
    return picture;
}

Tags read_tags(const Demuxer& demuxer, const AVStream& audio) {
    const AVFormatContext& format = demuxer.format();
    Tags tags;
    read_dictionary(demuxer.format_name() == "ogg" ? audio.metadata : format.metadata, tags);
    for (const AVStream* stream : streams_of(format)) {
        if (stream->attached_pic.size > 0) {
            tags.pictures.push_back(read_picture(*stream));
        }
    }
    for (const AVChapter* chapter : std::span(format.chapters, format.nb_chapters)) {
        tags.chapters.push_back({in_seconds(chapter->start, chapter->time_base),
                                 in_seconds(chapter->end, chapter->time_base),
                                 std::string(entry_of(chapter->metadata, "title"))});
    }
    return tags;
}

void add_tags(Muxer& muxer, AVStream& audio, const Tags& tags) {
    const bool ogg = muxer.family() == Muxer::Family::ogg;
    for (const Tag& tag : tags.all_joined()) {
        const auto name = std::ranges::find(written_tag_names, tag.name, &TagName::ours);
        const std::string key(name != written_tag_names.end() ? name->theirs : tag.name);
        av_dict_set(&muxer.format().metadata, key.c_str(), tag.value.c_str(), 0);
    }
    if (ogg && !tags.pictures.empty()) {
        const auto front = std::ranges::find(tags.pictures, Picture::front_cover, &Picture::type);
        const Picture& cover = front != tags.pictures.end() ? *front : tags.pictures.front();
        av_dict_set(&audio.metadata, "METADATA_BLOCK_PICTURE", as_picture_tag(cover).c_str(), 0);
    }
    for (const Picture& picture : tags.pictures) {
        add_picture(muxer, picture, {});
    }
    for (const Chapter& chapter : tags.chapters) {
        AVChapter& added = add_chapter(muxer, {1, 1000}, std::llround(1000 * chapter.start_s),
                                       std::llround(1000 * chapter.end_s));
        av_dict_set(&added.metadata, "title", chapter.title.c_str(), 0);
    }
}

void add_picture(Muxer& muxer, const Picture& picture, std::string_view file_name) {
    const ImageType* type = type_of(picture);
    if (type == nullptr) {
        return;
    }
    const bool common = type->codec == AV_CODEC_ID_MJPEG || type->codec == AV_CODEC_ID_PNG;
    if (muxer.family() == Muxer::Family::matroska) {
        const std::string name = !file_name.empty()
                                     ? std::string(file_name)
                                     : fmt::format("cover{}.{}",
                                                   muxer.format().nb_streams > 1
                                                       ? std::to_string(muxer.format().nb_streams)
                                                       : "",
                                                   type->extension);
        AVStream& stream = muxer.add_stream();
        stream.codecpar->codec_type = AVMEDIA_TYPE_ATTACHMENT;
        stream.codecpar->extradata = padded_copy(picture.bytes);
        stream.codecpar->extradata_size = static_cast<int>(picture.bytes.size());
        av_dict_set(&stream.metadata, "filename", name.c_str(), 0);
        av_dict_set(&stream.metadata, "mimetype", type->mime_type, 0);
    } else if (muxer.family() == Muxer::Family::mp3 ||
               (muxer.family() == Muxer::Family::mp4 && common)) {
        AVStream& stream = muxer.add_stream();
        stream.disposition = AV_DISPOSITION_ATTACHED_PIC;
        stream.codecpar->codec_type = AVMEDIA_TYPE_VIDEO;
        stream.codecpar->codec_id = type->codec;
        // FFmpeg insists on a size, though neither format stores one.
        stream.codecpar->width = 1;
        stream.codecpar->height = 1;
        av_dict_set(&stream.metadata, "title", picture.description.c_str(), 0);
        av_dict_set(&stream.metadata, "comment",
                    picture.type == Picture::front_cover ? "Cover (front)" : "Other", 0);
        muxer.write_after_header(stream, picture.bytes);
    }
}

AVChapter& add_chapter(Muxer& muxer, AVRational time_base, std::int64_t start, std::int64_t end) {
    AVFormatContext& format = muxer.format();
    format.chapters = static_cast<AVChapter**>(allocated(av_realloc_array(
        static_cast<void*>(format.chapters), format.nb_chapters + 1, sizeof(AVChapter*))));
    auto* chapter = static_cast<AVChapter*>(allocated(av_mallocz(sizeof(AVChapter))));
    format.chapters[format.nb_chapters++] = chapter;
    chapter->id = format.nb_chapters;
    chapter->time_base = time_base;
    chapter->start = std::max<std::int64_t>(start, 0);
    chapter->end = std::max(chapter->start, end);
    return *chapter;
}

}  // namespace upmix::media::ffmpeg
