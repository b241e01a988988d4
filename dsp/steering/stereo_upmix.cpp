#include "dsp/steering/stereo_upmix.hpp"

namespace upmix {

StereoUpmix::StereoUpmix(const Timing& timing, const Layout& /*layout*/,
                         const Parameters& /*parameters*/, Simd simd)
    : spectra_(timing.bins()),
      analyser_(timing.fft_size, timing.hop, simd),
      fronts_(timing.fft_size, timing.hop, simd) {}

void StereoUpmix::process(const Block& stereo, Block& speakers) noexcept {
    speakers.clear();
    analyser_.process(stereo[0], stereo[1], spectra_);
    fronts_.process(spectra_, speakers[0], speakers[1]);
}

void StereoUpmix::set_parameters(const Parameters& /*parameters*/) noexcept {}

void StereoUpmix::reset() noexcept {
    analyser_.reset();
    fronts_.reset();
}

}  // namespace upmix
