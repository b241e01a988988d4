#pragma once

#include <optional>
#include <string_view>

#include "config/notes.hpp"
#include "daemon/desktop/step.hpp"
#include "pipewire/node.hpp"

namespace upmix::daemon {

/// What the policies remember between runs. A full disk costs them that, and never the sound.
struct SavedState {
    static constexpr std::string_view passed_over_name = "passed-over";
    static constexpr std::string_view borrowed_default_name = "borrowed-default";
    static constexpr std::string_view app_choices_name = "apps";
    static constexpr std::string_view output_volume_name = "output-volume";
    static constexpr std::string_view inherited_volume_name = "inherited-volume";

    Notes passed_over;
    Notes borrowed_default;
    Notes app_choices;
    /// The slider of "Upmixed sound". Up to upmixd 0.3, WirePlumber kept it.
    pw::Fader output_volume;
    /// The sink of upmixd 0.1 applied a volume of its own, which WirePlumber saved. Dropping that
    /// at an upgrade would make the sound louder, so it is moved to the device, once.
    std::optional<pw::Fader> inherited_volume;

    [[nodiscard]] static SavedState read();
};

[[nodiscard]] Notes to_notes(const pw::Fader& fader);
void save(const action::SaveNotes& notes);

}  // namespace upmix::daemon
