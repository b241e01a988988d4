#include "gui/pages/calibration_page.hpp"

#include "gui/glib/translate.hpp"
#include "gui/pages/calibration_result.hpp"
#include "gui/widgets/parts.hpp"
#include "gui/widgets/room_picture.hpp"

namespace upmix::gui {
namespace {

constexpr const char* microphone_icon = "audio-input-microphone-symbolic";

GtkWidget* make_advice(const char* icon, const char* title, const char* text) {
    GtkWidget* row = make_row(title, text);
    adw_action_row_add_prefix(ADW_ACTION_ROW(row), gtk_image_new_from_icon_name(icon));
    return row;
}

}  // namespace

CalibrationPage::CalibrationPage(Context& context)
    : context_(context),
      steps_(GTK_STACK(gtk_stack_new())),
      microphone_(tr("Microphone"), [](const std::string&) {}),
      progress_(named(centred(gtk_progress_bar_new()), tr("Measurement"))),
      playing_(styled(gtk_label_new(""), {"heading"})),
      result_(adw_bin_new()),
      failure_(make_status_page(
          "dialog-warning-symbolic", tr("Calibration Failed"), "",
          beside_cancel(make_main_button(tr("_Try Again"), [this] { begin(); })))) {
    gtk_widget_set_size_request(progress_, 260, -1);
    GtkWidget* cancel = styled(make_button(tr("_Cancel"), [this] { give_up(); }), {"pill"});
    GtkWidget* measuring =
        make_status_page(microphone_icon, tr("Measuring"), tr("Keep quiet until this ends"),
                         make_column_of(18, {playing_, progress_, cancel}));
    gtk_stack_add_named(steps_, make_preparation(), "prepare");
    gtk_stack_add_named(steps_, measuring, "measure");
    gtk_stack_add_named(steps_, make_review(), "review");
    gtk_stack_add_named(steps_, failure_, "failed");
}

GtkWidget* CalibrationPage::standing_in_for(GtkWidget* page) {
    gtk_stack_add_named(steps_, page, "start");
    go_to("start");
    return GTK_WIDGET(steps_);
}

GtkWidget* CalibrationPage::make_preparation() {
    GtkWidget* button = make_main_button(tr("_Measure"), [this] { measure(); });
    context_.watch.observe([this, button](const Desktop& desktop) {
        std::vector<Choice> choices{{"", tr("Default")}};
        for (const Device& microphone : desktop.microphones) {
            choices.push_back({microphone.name, microphone.description});
        }
        microphone_.show(choices, microphone_.value());
        set_subtitle(microphone_.widget(),
                     desktop.microphones.empty() ? tr("None is plugged in") : "");
        set_enabled(button, !desktop.microphones.empty());
    });
    return make_page(
        {make_group(tr("Get Ready to Calibrate"),
                    {make_advice(microphone_icon, tr("Place the Microphone"),
                                 tr("Where your head will be, pointing at the ceiling.")),
                     make_advice("audio-volume-medium-symbolic", tr("Set the Volume"),
                                 tr("As you usually listen, with the subwoofer’s own filter at "
                                    "its highest.")),
                     make_advice("media-playback-pause-symbolic", tr("Make the Room Quiet"),
                                 tr("Pause all sound. Each speaker then plays two sweeps."))}),
         make_group(nullptr, {microphone_.widget()}), beside_cancel(button)});
}

GtkWidget* CalibrationPage::make_review() {
    GtkWidget* discard = styled(make_button(tr("_Discard"), [this] { give_up(); }), {"pill"});
    GtkWidget* save = make_main_button(tr("_Save"), [this] {
        if (calibration_) {
            calibration_->answer("yes");
        }
    });
    // The buttons stay in view under a result of any length.
    return make_column_of(0, {make_page({result_}), gtk_separator_new(GTK_ORIENTATION_HORIZONTAL),
                              styled(centred(make_row_of(12, {discard, save})), {"page-end"})});
}

GtkWidget* CalibrationPage::beside_cancel(GtkWidget* button) {
    GtkWidget* cancel = styled(make_button(tr("_Cancel"), [this] { give_up(); }), {"pill"});
    return centred(make_row_of(12, {cancel, button}));
}

void CalibrationPage::go_to(const char* step) {
    show_only(steps_, step);
}

void CalibrationPage::measure() {
    std::vector<std::string> words{"upmix", "calibrate", "--json", "--ask"};
    if (!microphone_.value().empty()) {
        words.push_back("--microphone=" + microphone_.value());
    }
    const auto ended = [this](const Command::Outcome& outcome) {
        set_status_text(failure_, outcome.messages);
        go_to(outcome.succeeded ? "start" : "failed");
        calibration_.reset();
    };
    calibration_.emplace(words,
                         Command::Handlers{ended, [this](const Json& line) { take_line(line); }});
    show_progress(0, "");
    go_to("measure");
}

void CalibrationPage::take_line(const Json& line) {
    if (!line["done"].is_null()) {
        show_progress(line["done"].number(), line["speaker"].text());
    } else if (!line["saved"].is_null()) {
        context_.toast(tr("Calibration saved for this device"));
    } else if (line["faults"].items().empty()) {
        adw_bin_set_child(ADW_BIN(result_), make_calibration_result(line));
        go_to("review");
    }
}

void CalibrationPage::show_progress(double done, const std::string& speaker) const {
    gtk_progress_bar_set_fraction(GTK_PROGRESS_BAR(progress_), done);
    gtk_label_set_text(GTK_LABEL(playing_),
                       speaker.empty() ? tr("The Room’s Noise") : speaker_title(speaker).c_str());
}

void CalibrationPage::give_up() {
    calibration_.reset();
    go_to("start");
}

}  // namespace upmix::gui
