#include "media/tag_formats.hpp"

#include <attachedpictureframe.h>
#include <fileref.h>
#include <id3v2header.h>
#include <id3v2tag.h>
#include <mp4tag.h>
#include <tdebuglistener.h>
#include <tfilestream.h>
#include <tpropertymap.h>

#include <cerrno>
#include <mutex>

#include "base/file_io.hpp"

namespace upmix::media {
namespace {

using PictureFrame = TagLib::ID3v2::AttachedPictureFrame;

// MP4 holds a tag of any name under this prefix. TagLib 1 passes only the names that it knows.
constexpr std::string_view free_form_prefix = "----:com.apple.iTunes:";

/// TagLib fills shared tables on first use, and some builds of it print to standard error.
[[nodiscard]] std::unique_lock<std::mutex> use_taglib() {
    struct Silence final : TagLib::DebugListener {
        void printMessage(const TagLib::String& /*message*/) override {}
    };
    static Silence silence;
    static std::mutex mutex;
    std::unique_lock lock(mutex);
    TagLib::setDebugListener(&silence);
    return lock;
}

TagLib::ByteVector as_byte_vector(std::string_view bytes) {
    return {bytes.data(), static_cast<unsigned>(bytes.size())};
}

TagLib::String as_taglib_text(const std::string& text) {
    return {text, TagLib::String::UTF8};
}

Tags from_properties(const TagLib::PropertyMap& properties) {
    Tags tags;
    for (const auto& [name, values] : properties) {
        for (const TagLib::String& value : values) {
            tags.add(name.to8Bit(true), value.to8Bit(true));
        }
    }
    return tags;
}

TagLib::PropertyMap as_properties(const std::vector<Tag>& tags) {
    TagLib::PropertyMap properties;
    for (const Tag& tag : tags) {
        properties[as_taglib_text(tag.name)].append(as_taglib_text(tag.value));
    }
    return properties;
}

/// TagLib's own constructor wants a file.
struct Id3InMemory final : TagLib::ID3v2::Tag {
    explicit Id3InMemory(const TagLib::ByteVector& bytes) {
        constexpr unsigned header_bytes = 10;
        header()->setData(bytes);
        if (header()->tagSize() > 0 && bytes.size() > header_bytes) {
            parse(bytes.mid(header_bytes, header()->tagSize()));
        }
    }
};

}  // namespace

Tags parse_id3(std::string_view bytes) {
    if (!bytes.starts_with("ID3")) {
        return {};
    }
    const auto lock = use_taglib();
    const Id3InMemory id3(as_byte_vector(bytes));
    Tags tags = from_properties(id3.properties());
    for (const TagLib::ID3v2::Frame* frame : id3.frameList("APIC")) {
        if (const auto* picture = dynamic_cast<const PictureFrame*>(frame)) {
            const TagLib::ByteVector data = picture->picture();
            tags.pictures.push_back({picture->mimeType().to8Bit(),
                                     picture->description().to8Bit(true),
                                     static_cast<std::uint32_t>(picture->type()),
                                     {data.begin(), data.end()}});
        }
    }
    return tags;
}

std::string render_id3(const Tags& tags) {
    const auto lock = use_taglib();
    TagLib::ID3v2::Tag id3;
    id3.setProperties(as_properties(tags.all_joined()));
    for (const Picture& picture : tags.pictures) {
        auto* frame = new PictureFrame;
        id3.addFrame(frame);  // and owns it
        frame->setTextEncoding(TagLib::String::UTF8);
        frame->setMimeType(picture.mime_type);
        frame->setDescription(as_taglib_text(picture.description));
        frame->setType(picture.type <= PictureFrame::PublisherLogo
                           ? static_cast<PictureFrame::Type>(picture.type)
                           : PictureFrame::Other);
        frame->setPicture(as_byte_vector(picture.bytes));
    }
    const TagLib::ByteVector bytes = id3.render();
    return {bytes.begin(), bytes.end()};
}

Tags read_text_tags(int descriptor) {
    const auto lock = use_taglib();
    const std::string path = path_of_descriptor(descriptor);
    TagLib::FileStream stream(path.c_str(), /*openReadOnly=*/true);
    const TagLib::FileRef file(&stream, /*readAudioProperties=*/false);
    if (file.isNull()) {
        return {};
    }
    TagLib::PropertyMap properties = file.file()->properties();
    if (const auto* mp4 = dynamic_cast<const TagLib::MP4::Tag*>(file.tag())) {
        for (const TagLib::String& key : TagLib::StringList(properties.unsupportedData())) {
            if (key.to8Bit().starts_with(free_form_prefix)) {
                properties[key.substr(free_form_prefix.size())] = mp4->item(key).toStringList();
            }
        }
    }
    return from_properties(properties);
}

bool write_text_tags(int descriptor, const Tags& tags) {
    const auto lock = use_taglib();
    errno = 0;  // TagLib reports no failure to write
    {
        const std::string path = path_of_descriptor(descriptor);
        TagLib::FileStream stream(path.c_str());
        TagLib::FileRef file(&stream, /*readAudioProperties=*/false);
        if (!file.isNull()) {
            const TagLib::PropertyMap rest = file.file()->setProperties(as_properties(tags.text));
            if (auto* mp4 = dynamic_cast<TagLib::MP4::Tag*>(file.tag())) {
                for (const auto& [name, values] : rest) {
                    mp4->setItem(std::string(free_form_prefix) + name, values);
                }
            }
            file.save();
        }
    }
    return errno != ENOSPC && errno != EDQUOT && errno != EFBIG && errno != EIO;
}

}  // namespace upmix::media
