#pragma once

#include <span>
#include <string>

#include "dsp/equaliser/curve.hpp"
#include "engine/equaliser/lines.hpp"

// Tables of gains by frequency, with any of the separators and decimal marks that spreadsheets
// write. The readers throw an `InputError` that starts with `FILE:LINE:`.
namespace upmix {

/// Whether a line heads the columns of a CSV file of AutoEq.
[[nodiscard]] bool is_autoeq_table(std::span<const EqLine> lines);
/// Its column `equalization`, with the preamp that takes its largest boost down to 0 dB.
[[nodiscard]] EqCurve read_autoeq_table(std::span<const EqLine> lines, const std::string& path);

/// Whether most lines hold only a frequency, a level and perhaps a phase.
[[nodiscard]] bool is_measured_response(std::span<const EqLine> lines);
/// A microphone's calibration file, which lists the microphone's own gain.
[[nodiscard]] GraphicEq read_microphone_file(const std::string& path);

}  // namespace upmix
