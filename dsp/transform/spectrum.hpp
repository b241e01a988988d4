#pragma once

#include <cstddef>

#include "dsp/core/samples.hpp"

namespace upmix {

/// The bins of a real signal from 0 Hz to Nyquist, split so that loops over them vectorise.
struct Spectrum {
    explicit Spectrum(std::size_t bins) : re(bins), im(bins) {}

    [[nodiscard]] std::size_t size() const noexcept { return re.size(); }
    void clear() noexcept {
        upmix::clear(re);
        upmix::clear(im);
    }

    Samples re;
    Samples im;
};

/// Two signals that share a transform: usually left and right.
struct SpectrumPair {
    explicit SpectrumPair(std::size_t bins) : left(bins), right(bins) {}

    [[nodiscard]] std::size_t size() const noexcept { return left.size(); }
    void clear() noexcept {
        left.clear();
        right.clear();
    }

    Spectrum left;
    Spectrum right;
};

}  // namespace upmix
