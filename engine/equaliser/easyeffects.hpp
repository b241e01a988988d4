#pragma once

#include <functional>
#include <string>

#include "engine/equaliser/assembler.hpp"
#include "engine/equaliser/json_value.hpp"

namespace upmix {

/// Reads the impulse response at a path, or throws `EqFault`.
using ImpulseReader = std::function<EqualiserFile::Multichannel(const std::string& path)>;

/// Adds the equalisers and convolvers of the EasyEffects preset from `path`, and warns of its other
/// effects. Throws `EqFault`, also if `preset` is some other JSON.
void add_easyeffects_preset(const JsonValue& preset, const std::string& path,
                            const ImpulseReader& read_impulse, EqAssembler& assembler);

/// The response of one of its convolvers, with the width, the gain and the dry sound that it asks
/// for. Empty if it names none.
[[nodiscard]] std::optional<EqualiserFile::Multichannel> easyeffects_kernel(
    const JsonValue& convolver, const std::string& preset_path, const ImpulseReader& read_impulse);

}  // namespace upmix
