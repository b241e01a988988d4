#pragma once

#include <cstddef>
#include <memory>

#include "dsp/stretch/source.hpp"
#include "dsp/upmixer.hpp"

namespace upmix {

/// The rate that audio at `sample_rate` is upmixed at: a multiple of it, if it is too low for an
/// `Upmixer`.
[[nodiscard]] int working_rate(int sample_rate) noexcept;

/// `source` through an `Upmixer`: aligned with it, as long, and at its `sample_rate`. `format` has
/// the `working_rate`. `source` must outlive the result.
[[nodiscard]] std::unique_ptr<AudioSource> upmixed(AudioSource& source, int sample_rate,
                                                   const Format& format,
                                                   const Parameters& parameters);

}  // namespace upmix
