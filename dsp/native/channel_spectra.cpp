#include "dsp/native/channel_spectra.hpp"

#include "dsp/core/ramp.hpp"

namespace upmix {

void ChannelSpectra::add_to(Spectrum& sum, const Route& route, Simd simd) const noexcept {
    add_scaled(sum.re, (*this)[route.source].re, Glide::steady(route.gain), simd);
    add_scaled(sum.im, (*this)[route.source].im, Glide::steady(route.gain), simd);
}

ChannelStft::ChannelStft(const Timing& timing, std::size_t inputs, std::size_t outputs, Simd simd)
    : synthesiser_(timing.hop, simd, (outputs + 1) / 2), silence_(timing.hop), unused_(timing.hop) {
    for (std::size_t channel = 0; channel < inputs; channel += 2) {
        analysers_.emplace_back(timing.hop, simd);
    }
}

void ChannelStft::analyse(const Block& in, ChannelSet active, ChannelSpectra& spectra) noexcept {
    for (std::size_t pair = 0; pair < analysers_.size(); ++pair) {
        const std::size_t second = 2 * pair + 1;
        if (active[2 * pair] || active[second]) {
            analysers_[pair].process(in[2 * pair], second < in.channels() ? in[second] : silence_,
                                     spectra.pairs()[pair]);
        } else {
            spectra.pairs()[pair].clear();
        }
    }
}

void ChannelStft::synthesise(const ChannelSpectra& spectra, Block& out) noexcept {
    for (std::size_t pair = 0; 2 * pair < out.channels(); ++pair) {
        const std::size_t second = 2 * pair + 1;
        synthesiser_.process(spectra.pairs()[pair], out[2 * pair],
                             second < out.channels() ? out[second] : unused_, pair);
    }
}

void ChannelStft::reset() noexcept {
    for (StftAnalyser& analyser : analysers_) {
        analyser.reset();
    }
    synthesiser_.reset();
}

}  // namespace upmix
