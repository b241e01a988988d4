#include "media/carrier.hpp"

#include <algorithm>
#include <cmath>

namespace upmix::media {

std::uint64_t Carrier::reach(std::uint64_t wanted) {
    const auto held = [this] { return 2 * (first_kept_ + kept_[0].size()); };
    while (held() < wanted && !ended_) {
        const std::size_t frames = decoder_.read(decoded_);
        ended_ = frames == 0;
        for (std::size_t channel = 0; channel < kept_.size(); ++channel) {
            const std::span<const float> fresh = decoded_[channel].first(frames);
            kept_[channel].insert(kept_[channel].end(), fresh.begin(), fresh.end());
        }
    }
    return std::min(wanted, held());
}

std::uint16_t Carrier::word(std::uint64_t index) {
    if (reach(index + 1) <= index) {
        return 0;
    }
    const float sample = kept_[index % 2][index / 2 - first_kept_];
    return std::abs(sample) <= 1 ? static_cast<std::uint16_t>(static_cast<int>(sample * 0x1p15F))
                                 : 0;
}

std::span<const float> Carrier::samples(std::size_t channel, std::uint64_t from,
                                        std::uint64_t until) const noexcept {
    const std::uint64_t first = (from + 1 - channel) / 2;
    return std::span(kept_[channel])
        .subspan(first - first_kept_, (until + 1 - channel) / 2 - first);
}

bool Carrier::is_silent(std::uint64_t from, std::uint64_t until) {
    while (from < until && word(from) == 0) {
        ++from;
    }
    return from >= until;
}

void Carrier::release(std::uint64_t index) {
    const std::size_t spent = std::min<std::uint64_t>(index / 2 - first_kept_, kept_[0].size());
    // Waiting for half of it keeps the time spent on moving the rest linear.
    if (spent > kept_[0].size() / 2) {
        for (std::vector<float>& samples : kept_) {
            samples.erase(samples.begin(), samples.begin() + static_cast<std::ptrdiff_t>(spent));
        }
        first_kept_ += spent;
    }
}

}  // namespace upmix::media
