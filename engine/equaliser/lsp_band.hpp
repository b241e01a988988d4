#pragma once

#include <string>
#include <vector>

#include "dsp/equaliser/curve.hpp"

namespace upmix {

/// A band of the parametric equaliser of the LSP plug-ins, which EasyEffects runs.
struct LspBand {
    std::string type;  ///< "Bell"
    std::string mode;  ///< "RLC (BT)"
    int slope;         ///< From 1 to 4.
    double hz;
    double gain_db;
    double q;  ///< From 0. Only in the mode "APO (DR)" is it the Cookbook's.
    double width_octaves;
};

/// Filters with the band's analogue prototype. Throws `EqFault` for an unknown type or mode.
[[nodiscard]] std::vector<EqFilter> filters_of(const LspBand& band);

}  // namespace upmix
