#include "gui/pages/headphones_page.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "engine/equaliser/file.hpp"
#include "gui/glib/translate.hpp"
#include "gui/widgets/parts.hpp"
#include "gui/widgets/setting_row.hpp"
#include "gui/widgets/two_columns.hpp"

namespace upmix::gui {
namespace {

/// An editor writes a file in several steps.
constexpr std::chrono::milliseconds file_settling{200};

/// One for each ear, unless they are alike.
ResponsePlot::Curves curves_of(const EqualiserFile& file) {
    constexpr int points = 301;
    ResponsePlot::Curves curves;
    for (int i = 0; i < points; ++i) {
        curves.hz.push_back(20 * std::pow(1000, i / (points - 1.0)));
    }
    const Layout& ears = layout_named("headphones");
    for (std::size_t ear = 0; ear < ears.size(); ++ear) {
        if (ear == 0 || file.curve(ears, ear) != file.curve(ears, 0)) {
            curves.db.push_back(response_db(file.curve(ears, ear), curves.hz));
        }
    }
    return curves;
}

std::string headphone_advice(const Listening& listening) {
    const Device* device = listening.device();
    if (device == nullptr) {
        return tr("Nothing is plugged in.");
    }
    return device->headphones
               ? tr("Places virtual speakers around you on {}.", device->description)
               : tr("Use this only if you listen to {} through headphones.", device->description);
}

}  // namespace

HeadphonesPage::HeadphonesPage(Context& context)
    : context_(context),
      search_(context),
      plot_(tr("Equaliser Curve")),
      plot_row_(make_plain_row(tr("Curve"), plot_.widget())) {
    const auto row = [&context](const char* key, Scope scope = Scope::usual) {
        return make_setting_row(context, setting_named(key), scope);
    };
    GtkWidget* room = row("headphones.room");
    GtkWidget* head = row("headphones.file");
    equaliser_group_ = make_group(nullptr, {row("output.eq", Scope::device), plot_row_});
    GtkWidget* surround =
        make_group(tr("Surround"), {make_layout_switch(), room, head, row("headphones.auto")});
    page_ = make_page(
        {make_two_columns(surround, make_column_of(24, {search_.widget(), equaliser_group_}))},
        1040);
    context.observe([this, room, head] {
        const Listening listening = context_.listening();
        set_shown(room, listening.on_headphones());
        set_shown(head, listening.on_headphones());
        const Device* device = listening.device();
        const std::string title =
            device != nullptr ? tr("Equaliser for {}", device->description) : tr("Equaliser");
        adw_preferences_group_set_title(ADW_PREFERENCES_GROUP(equaliser_group_),
                                        as_markup(title).c_str());
        if (const std::string& path = context_.daemon.state().settings.equalisers.output;
            path != path_) {
            follow_equaliser(path);
        }
        set_shown(plot_row_, !path_.empty());
    });
}

GtkWidget* HeadphonesPage::make_layout_switch() {
    GtkWidget* row = make_row(tr("Surround on Headphones"));
    GtkSwitch* toggle = add_switch(row, [this](bool active) {
        context_.keep_layout(active ? "headphones" : context_.listening().layout_for(false));
    });
    context_.observe([this, row, toggle] {
        const Listening listening = context_.listening();
        const Layout* chosen = context_.daemon.state().settings.output_layout;
        show_switched(toggle,
                      chosen != nullptr ? chosen->name == "headphones" : listening.on_headphones());
        set_subtitle(row, headphone_advice(listening));
        set_enabled(row, listening.device() != nullptr);
    });
    return row;
}

void HeadphonesPage::follow_equaliser(const std::string& path) {
    path_ = path;
    monitor_.reset();
    if (!path.empty()) {
        const Owned<GFile> file(g_file_new_for_path(path.c_str()));
        monitor_.reset(g_file_monitor_file(file.get(), G_FILE_MONITOR_NONE, nullptr, nullptr));
    }
    if (monitor_) {
        on(monitor_.get(), "changed", [this] { file_settled_.start(file_settling); });
    }
    read_curve();
}

void HeadphonesPage::read_curve() {
    reader_.post([path = path_, plot = plot_, group = equaliser_group_] {
        try {
            const EqualiserFile file = path.empty() ? EqualiserFile{} : read_equaliser(path);
            call_in_main_loop([plot, group, curves = curves_of(file),
                               warnings = fmt::format("{}", fmt::join(file.warnings, "\n"))] {
                plot.show(curves);
                set_group_text(group, warnings);
            });
        } catch (const InputError&) {
            return;  // The daemon keeps the last good curve too, and the banner has the cause.
        }
    });
}

}  // namespace upmix::gui
