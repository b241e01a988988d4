#include "cli/audio/input_stream.hpp"

#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <string_view>

namespace upmix::cli {
namespace {

constexpr sf_count_t endless_bytes = sf_count_t{1} << 50;
constexpr std::size_t id3v1_bytes = 128;
constexpr std::uint64_t most_header_bytes = 32 << 20;  // room for any cover picture

// Whether the last thing read was the name and size of a WAV's chunk of samples.
bool ends_before_samples(std::string_view header) noexcept {
    constexpr std::size_t name_and_size = 8;
    return header.size() > name_and_size &&
           header.substr(header.size() - name_and_size).starts_with("data");
}

InputStream& stream_of(void* data) noexcept {
    return *static_cast<InputStream*>(data);
}

}  // namespace

SNDFILE* InputStream::open(SF_INFO& info) {
    SF_VIRTUAL_IO io{
        .get_filelen = [](void* /*data*/) { return endless_bytes; },
        .seek = [](sf_count_t offset, int whence,
                   void* data) { return stream_of(data).seek(offset, whence); },
        .read =
            [](void* to, sf_count_t count, void* data) {
                const std::span out(static_cast<char*>(to), static_cast<std::size_t>(count));
                return static_cast<sf_count_t>(stream_of(data).read(out));
            },
        .write = nullptr,
        .tell = [](void* data) { return stream_of(data).seek(0, SEEK_CUR); },
    };
    header_.erase(0, position_);
    position_ = 0;
    opening_ = true;
    SNDFILE* file = sf_open_virtual(&io, SFM_READ, &info, this);
    opening_ = false;
    return file;
}

sf_count_t InputStream::seek(sf_count_t offset, int whence) noexcept {
    const auto here = static_cast<sf_count_t>(position_);
    const sf_count_t base = whence == SEEK_SET ? 0 : whence == SEEK_CUR ? here : endless_bytes;
    position_ = static_cast<std::uint64_t>(std::clamp(offset, -base, endless_bytes - base) + base);
    return static_cast<sf_count_t>(position_);
}

std::size_t InputStream::read(std::span<char> out) {
    if (opening_) {
        // The MP3 decoder insists on looking for a tag at the very end.
        if (position_ + out.size() == endless_bytes && out.size() == id3v1_bytes) {
            std::ranges::fill(out, '\0');
            return out.size();
        }
        // libsndfile looks for more chunks behind the samples. It must find nothing there.
        if ((position_ > header_.size() && ends_before_samples(header_)) ||
            position_ + out.size() > most_header_bytes) {
            return 0;
        }
        const std::size_t held = header_.size();
        header_.resize(std::max<std::size_t>(held, position_ + out.size()));
        header_.resize(held + read_descriptor(std::span(header_).subspan(held)));
    }
    std::size_t count =
        position_ < header_.size() ? header_.copy(out.data(), out.size(), position_) : 0;
    if (!opening_) {
        count += read_descriptor(out.subspan(count));
    }
    position_ += count;
    return count;
}

std::size_t InputStream::read_descriptor(std::span<char> out) noexcept {
    std::size_t done = 0;
    while (done < out.size()) {
        const ssize_t got = ::read(descriptor_, &out[done], out.size() - done);
        if (got <= 0) {
            error_ = got < 0 ? errno : error_;
            break;
        }
        done += static_cast<std::size_t>(got);
    }
    return done;
}

}  // namespace upmix::cli
