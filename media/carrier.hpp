#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "media/decoder.hpp"

namespace upmix::media {

/// One stereo part of a `Decoder`, seen as the 16-bit words of an S/PDIF cable: left, right, left.
/// It decodes as far ahead as it is asked to look, and keeps that until it is released.
class Carrier {
public:
    /// `decoder` must outlive this.
    explicit Carrier(Decoder& decoder) : decoder_(decoder) {}

    /// `wanted`, or the number of words in the part if that is less.
    [[nodiscard]] std::uint64_t reach(std::uint64_t wanted);
    /// 0 past the end.
    [[nodiscard]] std::uint16_t word(std::uint64_t index);
    /// One channel's samples among the words from `from` to `until`, which `reach` has given.
    [[nodiscard]] std::span<const float> samples(std::size_t channel, std::uint64_t from,
                                                 std::uint64_t until) const noexcept;
    [[nodiscard]] bool is_silent(std::uint64_t from, std::uint64_t until);

    /// No word before `index` will be looked at again.
    void release(std::uint64_t index);

private:
    Decoder& decoder_;
    Block decoded_{2, 4096 + 16};
    std::array<std::vector<float>, 2> kept_;
    std::uint64_t first_kept_ = 0;  // in frames
    bool ended_ = false;
};

}  // namespace upmix::media
