#include "dsp/native/phantom_scaler.hpp"

#include <algorithm>
#include <cmath>

#include "dsp/core/fast_math.hpp"
#include "dsp/core/units.hpp"
#include "dsp/steering/centre_curves.hpp"

namespace upmix {

float centred_gain(const CentreParameters& parameters) noexcept {
    return db_to_gain(parameters.gain_db) * std::pow(centred_ratio, parameters.attenuation);
}

PhantomScaler::PhantomScaler(const Timing& timing, const Layout& layout,
                             const CentreParameters& parameters, Simd simd)
    : simd_(simd),
      parameters_(parameters),
      gain_(timing, db_to_gain(parameters.gain_db)),
      attenuation_(timing, parameters.attenuation),
      front_ratio_(timing, {{{0, 1}}, {{1, 1}}}, {{0, 1}, {1, 1}}, simd),
      ratio_(timing.bins()),
      gains_(timing.bins()) {
    MultichannelRatio::Mix all{{0, 0.5F}, {1, 0.5F}};
    std::vector<MultichannelRatio::Mix> signals{all};
    for (std::size_t channel = 0; channel < layout.size(); ++channel) {
        if (is_surround(layout.channels[channel].speaker)) {
            surrounds_.push_back(channel);
            signals.push_back({{channel, 1}});
            all.push_back({channel, 1});
        }
    }
    if (!surrounds_.empty()) {
        surround_ratio_.emplace(timing, signals, all, simd);
    }
}

void PhantomScaler::process(ChannelSpectra& spectra) noexcept {
    const float gain = gain_.next().to;
    const float attenuation = attenuation_.next().to;
    const float time_ms = parameters_.time_ms;
    const float exponent = ratio_exponent(parameters_.diffuseness);

    // Both ratios are of the channels as they came.
    std::ranges::transform(front_ratio_.process(spectra, time_ms, exponent), ratio_.begin(),
                           [](float ratio) { return clamped(ratio, centred_ratio, 1); });
    const std::span<const float> ratio_of_all =
        surround_ratio_ ? surround_ratio_->process(spectra, time_ms, exponent)
                        : std::span<const float>();

    find_gains(gain, attenuation);
    apply_gains(spectra[0]);
    apply_gains(spectra[1]);
    if (surround_ratio_) {
        exclude_unshared(ratio_of_all);
        find_gains(gain, attenuation);
        for (const std::size_t channel : surrounds_) {
            apply_gains(spectra[channel]);
        }
    }
}

void PhantomScaler::exclude_unshared(std::span<const float> ratio_of_all) noexcept {
    vectorised(simd_, [&] {
        const auto others = static_cast<float>(surrounds_.size());
        float* ratio = ratio_.data();
#pragma omp simd
        for (std::size_t k = 0; k < ratio_of_all.size(); ++k) {
            // 1/R - 1 counts the other signals that share a sound: this makes all of them one.
            const float as_stereo = others / (others - 1 + 1 / lesser(ratio_of_all[k], 1));
            ratio[k] = greater(ratio[k], as_stereo);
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
    front_ratio_.reset();
    if (surround_ratio_) {
        surround_ratio_->reset();
    }
}

}  // namespace upmix
