#pragma once

#include <algorithm>
#include <cstddef>
#include <new>
#include <span>
#include <vector>

namespace upmix {

/// Starts each array on a cache line, so that no vector load straddles two.
template <typename T>
struct CacheAligned {
    using value_type = T;
    static constexpr std::align_val_t alignment{64};

    CacheAligned() = default;
    template <typename U>
    explicit CacheAligned(const CacheAligned<U>& /*other*/) noexcept {}

    [[nodiscard]] T* allocate(std::size_t n) {
        return static_cast<T*>(::operator new(n * sizeof(T), alignment));
    }
    void deallocate(T* memory, std::size_t /*n*/) noexcept { ::operator delete(memory, alignment); }
    bool operator==(const CacheAligned&) const = default;
};

template <typename T>
using AlignedVector = std::vector<T, CacheAligned<T>>;
using Samples = AlignedVector<float>;

inline void clear(std::span<float> samples) noexcept {
    std::fill(samples.begin(), samples.end(), 0.0F);
}

inline void add_scaled(std::span<float> sum, std::span<const float> term, float gain) noexcept {
    const std::size_t count = sum.size();
#pragma omp simd
    for (std::size_t n = 0; n < count; ++n) {
        sum[n] += gain * term[n];
    }
}

/// Drops the oldest samples of `history` to make room for `next` at its end.
inline void slide(std::span<float> history, std::span<const float> next) noexcept {
    const std::span<const float> kept = history.subspan(next.size());
    std::copy(next.begin(), next.end(), std::copy(kept.begin(), kept.end(), history.begin()));
}

/// Planar audio of a fixed size: what the stages hand to each other.
class Block {
public:
    Block(std::size_t channels, std::size_t frames)
        : channels_(channels), frames_(frames), samples_(channels * frames) {}

    [[nodiscard]] std::size_t channels() const noexcept { return channels_; }
    [[nodiscard]] std::size_t frames() const noexcept { return frames_; }

    [[nodiscard]] std::span<float> operator[](std::size_t channel) noexcept {
        return std::span(samples_).subspan(channel * frames_, frames_);
    }
    [[nodiscard]] std::span<const float> operator[](std::size_t channel) const noexcept {
        return std::span(samples_).subspan(channel * frames_, frames_);
    }

    void clear() noexcept { upmix::clear(samples_); }

private:
    std::size_t channels_;
    std::size_t frames_;
    Samples samples_;
};

}  // namespace upmix
