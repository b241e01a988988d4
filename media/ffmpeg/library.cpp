#include "media/ffmpeg/library.hpp"

#include <fmt/format.h>

#include <array>
#include <cstdio>
#include <utility>

#include "base/text.hpp"
#include "media/file_error.hpp"

namespace upmix::media::ffmpeg {
namespace {

thread_local Log thread_log;

void record(void* context, int level, const char* format, va_list arguments) noexcept {
    if (level > AV_LOG_ERROR) {
        return;
    }
    std::array<char, 256> buffer{};
    std::vsnprintf(buffer.data(), buffer.size(), format, arguments);
    const std::string_view message = trim(buffer.data());
    if (thread_log.first_error.empty()) {
        thread_log.first_error = message;
    }
    const AVClass* type = context != nullptr ? *static_cast<const AVClass**>(context) : nullptr;
    if (message.starts_with("File ended prematurely") || message.ends_with("partial file")) {
        thread_log.ended_early = true;
    } else if (type == avformat_get_class()) {
        thread_log.container_error = true;
    } else if (type == avcodec_get_class() &&
               static_cast<AVCodecContext*>(context)->codec_type == AVMEDIA_TYPE_AUDIO) {
        thread_log.audio_error = true;
    }
}

}  // namespace

void Free::operator()(AVIOContext* io) const noexcept {
    av_freep(static_cast<void*>(&io->buffer));
    avio_context_free(&io);
}

void Free::operator()(AVFormatContext* format) const noexcept {
    if (format->iformat != nullptr) {
        avformat_close_input(&format);
    } else {
        avformat_free_context(format);
    }
}

std::uint8_t* padded_copy(std::string_view bytes) {
    void* copy = allocated(av_mallocz(bytes.size() + AV_INPUT_BUFFER_PADDING_SIZE));
    bytes.copy(static_cast<char*>(copy), bytes.size());
    return static_cast<std::uint8_t*>(copy);
}

std::string describe_stream(const AVStream& stream) {
    const char* type = av_get_media_type_string(stream.codecpar->codec_type);
    return fmt::format("{} stream {} ({})", type != nullptr ? type : "unknown", stream.index,
                       avcodec_get_name(stream.codecpar->codec_id));
}

std::string_view entry_of(const AVDictionary* dictionary, const char* key) noexcept {
    const AVDictionaryEntry* entry = av_dict_get(dictionary, key, nullptr, 0);
    return entry != nullptr ? entry->value : "";
}

Owned<AVFormatContext> make_closed_context() {
    Owned<AVFormatContext> format = own(avformat_alloc_context());
    format->flags |= AVFMT_FLAG_CUSTOM_IO;
    format->io_open = [](AVFormatContext*, AVIOContext**, const char*, int, AVDictionary**) {
        return AVERROR(EPERM);
    };
    // Some demuxers go round `io_open`. No protocol has this name.
    format->protocol_whitelist = allocated(av_strdup("none"));
    return format;
}

void capture_log() {
    av_log_set_callback(record);
}

Log take_log() noexcept {
    return std::exchange(thread_log, {});
}

int Errors::check(int result, std::string_view failed) const {
    rethrow();
    if (result < 0) {
        std::array<char, AV_ERROR_MAX_STRING_SIZE> text{};
        av_strerror(result, text.data(), text.size());
        const std::string logged = take_log().first_error;
        fail(fmt::format("{}: {}", failed, logged.empty() ? text.data() : logged));
    }
    return result;
}

void Errors::fail(std::string_view cause) const {
    throw FileError(name_, cause);
}

void Errors::rethrow() const {
    if (failure_) {
        std::rethrow_exception(failure_);
    }
}

}  // namespace upmix::media::ffmpeg
