#pragma once

#include <optional>

#include "gui/context.hpp"
#include "gui/widgets/choice_row.hpp"

namespace upmix::gui {

/// Leads through `upmix calibrate`, one step at a time.
class CalibrationPage {
public:
    explicit CalibrationPage(Context& context);

    /// `page`, or this in its place from `begin` until the calibration ends.
    [[nodiscard]] GtkWidget* standing_in_for(GtkWidget* page);
    void begin() { go_to("prepare"); }

private:
    [[nodiscard]] GtkWidget* make_preparation();
    [[nodiscard]] GtkWidget* make_review();
    [[nodiscard]] GtkWidget* beside_cancel(GtkWidget* button);
    void go_to(const char* step);
    void measure();
    void take_line(const Json& line);
    void show_progress(double done, const std::string& speaker) const;
    void give_up();

    Context& context_;
    GtkStack* steps_;
    ChoiceRow microphone_;
    GtkWidget* progress_;
    GtkWidget* playing_;
    GtkWidget* result_;
    GtkWidget* failure_;
    std::optional<Command> calibration_;
};

}  // namespace upmix::gui
