#pragma once

#include <string>
#include <string_view>

#include "media/tags.hpp"

/// Tags through TagLib. Unlike FFmpeg it keeps each value of a tag, and has one set of names for
/// all formats.
namespace upmix::media {

/// `bytes` are a whole ID3v2 tag. What is damaged in it is passed over.
[[nodiscard]] Tags parse_id3(std::string_view bytes);
/// An ID3v2.4 tag, with the values of each name joined, as few players show a second.
[[nodiscard]] std::string render_id3(const Tags& tags);

/// The text tags of an open audio file; none if TagLib does not know its format.
[[nodiscard]] Tags read_text_tags(int descriptor);
/// Replaces those of an open audio file, if TagLib knows its format. False if the disk is full.
[[nodiscard]] bool write_text_tags(int descriptor, const Tags& tags);

}  // namespace upmix::media
