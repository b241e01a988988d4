#include "dsp/steering/frame_mix.hpp"

#include <utility>

#include "dsp/steering/band_mix.hpp"

namespace upmix {
namespace {

// These copy the arrays' addresses, which the compiler would otherwise read again for each group.

auto reader_of(const ChannelMix& mix) noexcept {
    return [left = mix.from_left.data(), right = mix.from_right.data()](std::size_t band) {
        return StereoWeights{left[band], right[band]};
    };
}

struct StereoBin {
    float left_re;
    float left_im;
    float right_re;
    float right_im;
};

auto reader_of(const SpectrumPair& in) noexcept {
    return [from = arrays_of(in)](std::size_t bin) {
        return StereoBin{from.left_re[bin], from.left_im[bin], from.right_re[bin],
                         from.right_im[bin]};
    };
}

auto writer_of(Spectrum& out) noexcept {
    return
        [re = out.re.data(), im = out.im.data()](std::size_t bin, StereoWeights mix, StereoBin in) {
            re[bin] = mix.left * in.left_re + mix.right * in.right_re;
            im[bin] = mix.left * in.left_im + mix.right * in.right_im;
        };
}

}  // namespace

void apply_mix(const Bands& bands, const ChannelMix& mix, const SpectrumPair& in, Spectrum& out,
               Simd simd) noexcept {
    vectorised(simd, [&] {
        const auto input = reader_of(in);
        const auto write = writer_of(out);
        bands.spread(reader_of(mix),
                     [&](StereoWeights gains, std::size_t bin) { write(bin, gains, input(bin)); });
    });
}

void apply_mix(const Bands& bands, const PairMix& mix, const SpectrumPair& in, SpectrumPair& out,
               Simd simd) noexcept {
    vectorised(simd, [&] {
        const auto input = reader_of(in);
        const auto left = reader_of(mix.left);
        const auto right = reader_of(mix.right);
        const auto write_left = writer_of(out.left);
        const auto write_right = writer_of(out.right);
        bands.spread(
            [&](std::size_t band) {
                return std::pair{left(band), right(band)};
            },
            [&](const std::pair<StereoWeights, StereoWeights>& gains, std::size_t bin) {
                const StereoBin both = input(bin);
                write_left(bin, gains.first, both);
                write_right(bin, gains.second, both);
            });
    });
}

void split_centre(const Bands& bands, std::span<const float> in_speaker, const StemDemand& demand,
                  Spectrum& centre, SpectrumPair& fronts, Simd simd) noexcept {
    vectorised(simd, [&] {
        const auto to = arrays_of(fronts);
        float* centre_re = centre.re.data();
        float* centre_im = centre.im.data();
        bands.spread([in_speaker,
                      demand](std::size_t band) { return centre_split(in_speaker[band], demand); },
                     [&](const CentreSplit& split, std::size_t bin) {
                         const float re = centre_re[bin];
                         const float im = centre_im[bin];
                         const float quadrature = sqrt_half * split.phantom.im;
                         centre_re[bin] = split.speaker.re * re - split.speaker.im * im;
                         centre_im[bin] = split.speaker.re * im + split.speaker.im * re;
                         to.left_re[bin] -= quadrature * im;
                         to.left_im[bin] += quadrature * re;
                         to.right_re[bin] -= quadrature * im;
                         to.right_im[bin] += quadrature * re;
                     });
    });
}

}  // namespace upmix
