#pragma once

#include "gui/widgets/choice_row.hpp"
#include "gui/widgets/preset_picker.hpp"
#include "gui/widgets/room_view.hpp"

namespace upmix::gui {

/// The first view: the room, the switch, the device, the presets and a few sliders.
class SoundPage {
public:
    explicit SoundPage(Context& context);

    [[nodiscard]] GtkWidget* widget() const noexcept { return page_; }

private:
    [[nodiscard]] GtkWidget* make_main_switch();
    [[nodiscard]] GtkWidget* make_idle_speakers_row();
    [[nodiscard]] GtkWidget* make_sliders();
    [[nodiscard]] GtkWidget* make_voice_lead_row();
    void show_devices() const;

    Context& context_;
    RoomView room_;
    PresetPicker presets_;
    ChoiceRow device_;
    Timer asked_lately_{[] {}};
    GtkWidget* page_;
};

}  // namespace upmix::gui
