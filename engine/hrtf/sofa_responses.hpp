#pragma once

#include <mysofa.h>

#include <cstddef>
#include <string_view>
#include <vector>

#include "engine/hrtf/sofa_geometry.hpp"

namespace upmix {

/// The impulse responses of a SOFA file, whichever way it stores them.
class SofaResponses {
public:
    /// Whether `sofa` has as much data as its dimensions say.
    [[nodiscard]] static bool are_whole(const MYSOFA_HRTF& sofa);

    /// `sofa` must outlive this. Throws `std::runtime_error` that names what it lacks.
    explicit SofaResponses(const MYSOFA_HRTF& sofa);

    [[nodiscard]] float rate() const noexcept { return rate_; }
    [[nodiscard]] std::vector<float> at(const SofaSource& source, std::size_t receiver) const;

private:
    void read_frequencies();
    [[nodiscard]] std::vector<float> stored(std::size_t row, std::size_t emitter) const;
    [[nodiscard]] std::vector<float> from_sections(std::size_t row) const;
    [[nodiscard]] std::vector<float> from_spectrum(std::size_t row) const;
    [[nodiscard]] std::size_t delay(std::size_t row, std::size_t emitter) const;

    const MYSOFA_HRTF& sofa_;
    std::string_view type_;
    MYSOFA_ARRAY data_;
    float rate_ = 0;
    std::size_t first_bin_ = 0;  // of a spectrum, which may leave out 0 Hz
    std::size_t most_ = 0;
};

}  // namespace upmix
