#include "dsp/transform/stft.hpp"

#include <algorithm>

namespace upmix {

StftAnalyser::StftAnalyser(std::size_t hop, Simd simd)
    : frame_(sine_window(2 * hop), hop, simd), last_hop_(2, hop) {}

void StftAnalyser::process(std::span<const float> left, std::span<const float> right,
                           SpectrumPair& out) noexcept {
    frame_.load(last_hop_[0], last_hop_[1], 0);
    frame_.load(left, right, left.size());
    std::copy(left.begin(), left.end(), last_hop_[0].begin());
    std::copy(right.begin(), right.end(), last_hop_[1].begin());
    frame_.analyse(out);
}

void StftAnalyser::transform(std::span<const float> left, std::span<const float> right,
                             SpectrumPair& out) noexcept {
    frame_.load(left.first(frame_.size()), right.first(frame_.size()), 0);
    frame_.analyse(out);
}

StftSynthesiser::StftSynthesiser(std::size_t hop, Simd simd, std::size_t pairs)
    : frame_(sine_window(2 * hop), hop, simd), overlap_(2 * pairs, hop) {}

void StftSynthesiser::process(const SpectrumPair& in, std::span<float> left, std::span<float> right,
                              std::size_t pair) noexcept {
    frame_.synthesise(in);
    frame_.overlap_half({overlap_[2 * pair].data(), overlap_[2 * pair + 1].data()},
                        {left.data(), right.data()});
}

void StftSynthesiser::add_frame(const SpectrumPair& in, std::span<float> left,
                                std::span<float> right) noexcept {
    frame_.synthesise(in);
    frame_.add_to(0, left.first(frame_.size()));
    frame_.add_to(1, right.first(frame_.size()));
}

}  // namespace upmix
