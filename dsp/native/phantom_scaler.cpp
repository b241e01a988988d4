#include "dsp/native/phantom_scaler.hpp"

#include <cmath>

#include "dsp/core/fast_math.hpp"
#include "dsp/core/units.hpp"
#include "dsp/steering/centre_curves.hpp"

namespace upmix {
namespace {

MultichannelRatio ratio_of_phantom_and(const std::vector<std::size_t>& surrounds,
                                       const Timing& timing, Simd simd) {
    MixingVector sum{{0, 0.5F}, {1, 0.5F}};
    std::vector<MixingVector> signals{sum};
    for (const std::size_t channel : surrounds) {
        signals.push_back({{channel, 1}});
        sum.push_back({channel, 1});
    }
    return {timing, signals, sum, simd};
}

}  // namespace

float centred_gain(const CentreParameters& parameters) noexcept {
    return db_to_gain(parameters.gain_db) * std::pow(centred_ratio, parameters.attenuation);
}

PhantomScaler::PhantomScaler(const Timing& timing, const Layout& layout,
                             const CentreParameters& parameters, Simd simd, const Tuning& tuning)
    : simd_(simd),
      parameters_(parameters),
      gain_(timing, db_to_gain(parameters.gain_db)),
      attenuation_(timing, parameters.attenuation),
      bands_(timing),
      no_voice_(bands_.size()),
      front_steerer_(FrameSteerer::for_steady_sound(timing, Steering::primary, simd, tuning)),
      surrounds_(surround_channels(layout)),
      front_ratio_(timing, {{{0, 1}}, {{1, 1}}}, {{0, 1}, {1, 1}}, simd),
      surround_ratio_(ratio_of_phantom_and(surrounds_, timing, simd)),
      ratio_(timing.bins()),
      gains_(timing.bins()) {}

void PhantomScaler::process(ChannelSpectra& spectra) noexcept {
    StemDemand to_fronts;
    to_fronts.centre_gain = gain_.next().to;
    CentreParameters centre = parameters_;
    centre.attenuation = attenuation_.next().to;

    if (!surrounds_.empty()) {
        find_shared(spectra);
        find_gains(to_fronts.centre_gain, centre.attenuation);
        for (const std::size_t channel : surrounds_) {
            apply_gains(spectra[channel]);
        }
    }
    SpectrumPair& fronts = spectra.pairs().front();
    front_steerer_.steer(fronts, centre, to_fronts, no_voice_);
    apply_mix(bands_, front_steerer_.mix().fronts, fronts, fronts, simd_);
}

// Sound in the surrounds is centred only as far as both fronts share it, and all the surrounds too.
void PhantomScaler::find_shared(const ChannelSpectra& spectra) noexcept {
    const float exponent = ratio_exponent(parameters_.diffuseness);
    const float* of_fronts = front_ratio_.process(spectra, parameters_.time_ms, exponent).data();
    const float* of_all = surround_ratio_.process(spectra, parameters_.time_ms, exponent).data();
    const auto others = static_cast<float>(surrounds_.size());
    const std::span<float> ratio = ratio_;
    vectorised(simd_, [=] {
#pragma omp simd
        for (std::size_t k = 0; k < ratio.size(); ++k) {
            // 1/R - 1 counts the other signals that share a sound: this makes all of them one.
            const float as_stereo = others / (others - 1 + 1 / lesser(of_all[k], 1));
            ratio[k] = clamped(greater(of_fronts[k], as_stereo), centred_ratio, 1);
        }
    });
}

void PhantomScaler::find_gains(float gain, float attenuation) noexcept {
    float* gains = gains_.data();
    const float* ratios = ratio_.data();
    const std::size_t bins = gains_.size();
    const float impact = parameters_.impact;
    const CentreCurve curve = parameters_.curve;
    vectorised(simd_, [=] {
#pragma omp simd
        for (std::size_t k = 0; k < bins; ++k) {
            gains[k] = 1 + (gain - 1) * centre_share(ratios[k], impact, curve);
        }
    });
    if (attenuation > 0) {
        vectorised(simd_, [=] {
#pragma omp simd
            for (std::size_t k = 0; k < bins; ++k) {
                gains[k] *= attenuation_gain(ratios[k], attenuation, curve);
            }
        });
    }
}

void PhantomScaler::apply_gains(Spectrum& spectrum) const noexcept {
    vectorised(simd_, [&] {
        const std::span<const float> gains = gains_;
        float* re = spectrum.re.data();
        float* im = spectrum.im.data();
#pragma omp simd
        for (std::size_t k = 0; k < gains.size(); ++k) {
            re[k] *= gains[k];
            im[k] *= gains[k];
        }
    });
}

void PhantomScaler::set_parameters(const CentreParameters& parameters) noexcept {
    parameters_ = parameters;
    gain_.set_target(db_to_gain(parameters.gain_db));
    attenuation_.set_target(parameters.attenuation);
}

void PhantomScaler::reset() noexcept {
    gain_.finish();
    attenuation_.finish();
    front_steerer_.reset();
    front_ratio_.reset();
    surround_ratio_.reset();
}

}  // namespace upmix
