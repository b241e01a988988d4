#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "config/table.hpp"
#include "dsp/layout.hpp"
#include "engine/built_in_presets.hpp"

// What a listener calls speakers, presets and a setting's choices. None of it is yet translated.

namespace upmix::gui {

/// "front left" and "front_left" become "Front Left".
[[nodiscard]] std::string title_case(std::string_view words);

/// "Stereo" for the choice `2.0` of `output.layout`.
[[nodiscard]] std::string choice_title(std::string_view key, std::string_view choice);

/// What is heard with it.
[[nodiscard]] std::string preset_promise(const BuiltInPreset& preset);
/// Whether it only moves sound between speakers that plain stereo lacks.
[[nodiscard]] bool needs_surround(const BuiltInPreset& preset);

/// Of a label in any letter case, such as "FL".
[[nodiscard]] std::optional<Speaker> speaker_labelled(std::string_view label);
/// Of a key such as `speakers.fl.trim_db`.
[[nodiscard]] std::optional<Speaker> speaker_of(const SettingInfo& setting);
/// `speakers.fl.trim_db`, for the `member` "trim_db".
[[nodiscard]] std::string speaker_key(Speaker speaker, std::string_view member);

}  // namespace upmix::gui
