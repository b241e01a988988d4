#pragma once

#include <optional>
#include <string>

#include "gui/context.hpp"
#include "gui/widgets/choice_row.hpp"

namespace upmix::gui {

/// One speaker: a summary, which opens to its device, level and distance. They are saved for the
/// main device, as a calibration is.
class SpeakerRow {
public:
    SpeakerRow(Context& context, Speaker speaker);

    [[nodiscard]] GtkWidget* widget() const noexcept { return GTK_WIDGET(row_); }

private:
    struct Controls {
        ChoiceRow device;
        ChoiceRow port;
        GtkWidget* level;
        GtkWidget* distance;
        GtkWidget* lag;
    };

    [[nodiscard]] Controls make_controls();
    void show();
    void show_controls(const Controls& controls) const;
    void choose_device(const std::string& name);
    [[nodiscard]] std::string summary() const;
    [[nodiscard]] std::string text_of(Speaker speaker, const char* member) const;
    [[nodiscard]] bool plays(Speaker speaker) const;

    Context& context_;
    Speaker speaker_;
    AdwExpanderRow* row_;
    std::optional<Controls> controls_;  ///< Made when it is first opened.
};

}  // namespace upmix::gui
