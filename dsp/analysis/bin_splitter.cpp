#include "dsp/analysis/bin_splitter.hpp"

#include "dsp/core/units.hpp"
#include "dsp/core/vectors.hpp"

namespace upmix {
namespace {

/// The window across frames, from the one before the present backwards. A taper at both ends keeps
/// the parts apart.
constexpr std::array taper{1.55F, 1.4F, 0.85F};

template <typename Floats>
std::array<Complexes<Floats>, 4> four_point_dft(
    const std::array<Complexes<Floats>, 4>& frames) noexcept {
    const auto& [a, b, c, d] = frames;
    const Complexes<Floats> even{a.re + c.re, a.im + c.im};
    const Complexes<Floats> odd{b.re + d.re, b.im + d.im};
    const Complexes<Floats> even_rotated{a.re - c.re, a.im - c.im};
    const Complexes<Floats> odd_rotated{d.im - b.im, b.re - d.re};
    return {{{even.re + odd.re, even.im + odd.im},
             {even_rotated.re + odd_rotated.re, even_rotated.im + odd_rotated.im},
             {even.re - odd.re, even.im - odd.im},
             {even_rotated.re - odd_rotated.re, even_rotated.im - odd_rotated.im}}};
}

}  // namespace

BinSplitter::BinSplitter(const Timing& timing, std::size_t bins, float steady_ms, Simd simd)
    : simd_(simd), past_{SpectrumPair(bins), SpectrumPair(bins), SpectrumPair(bins)} {
    for (std::size_t n = 0; n < weights_.size(); ++n) {
        weights_[n] =
            taper[n] * forgetting_factor(static_cast<float>(n + 1) * timing.hop_ms(), steady_ms);
    }
}

void BinSplitter::process(const SpectrumPair& in, StereoPowers& out) noexcept {
    with_vectors(simd_, [&](auto v) {
        using Values = Complexes<typename decltype(v)::Floats>;
        const std::size_t bins = past_.front().size();
        for (std::size_t bin = 0; bin < bins; bin += v.width) {
            // Also moves each frame one place into the past.
            const auto split = [&](Spectrum SpectrumPair::*side) {
                const auto load = [&](const SpectrumPair& frame) {
                    return Values{v.load(&(frame.*side).re[bin]), v.load(&(frame.*side).im[bin])};
                };
                Values newer = load(in);
                std::array<Values, parts> frames{newer};
                for (std::size_t n = 0; n < past_.size(); ++n) {
                    const Values older = load(past_[n]);
                    v.store(newer.re, &(past_[n].*side).re[bin]);
                    v.store(newer.im, &(past_[n].*side).im[bin]);
                    frames[n + 1] = {older.re * weights_[n], older.im * weights_[n]};
                    newer = older;
                }
                return four_point_dft(frames);
            };
            const auto left = split(&SpectrumPair::left);
            const auto right = split(&SpectrumPair::right);
            for (std::size_t part = 0; part < parts; ++part) {
                const auto [sum, difference, cross] = stereo_powers(left[part], right[part]);
                v.store(sum, &out.sum[part * bins + bin]);
                v.store(difference, &out.difference[part * bins + bin]);
                v.store(cross, &out.cross[part * bins + bin]);
            }
        }
    });
}

void BinSplitter::reset() noexcept {
    for (SpectrumPair& frame : past_) {
        frame.clear();
    }
}

}  // namespace upmix
