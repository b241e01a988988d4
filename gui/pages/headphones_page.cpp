#include "gui/pages/headphones_page.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "engine/equaliser/file.hpp"
#include "gui/glib/translate.hpp"
#include "gui/widgets/parts.hpp"
#include "gui/widgets/setting_row.hpp"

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

}  // namespace

HeadphonesPage::HeadphonesPage(Context& context) : context_(context), plot_(tr("Equaliser Curve")) {
    const auto row = [&context](const char* key, const char* title, Scope scope = Scope::usual) {
        return make_setting_row(context, setting_named(key), title, scope);
    };
    GtkWidget* plot_row = make_plain_row(tr("Curve"), plot_.widget());
    equaliser_group_ =
        make_group(tr("Equaliser for This Device"),
                   {row("output.eq", tr("Equaliser File"), Scope::device), plot_row});
    page_ = make_page(
        {make_group(tr("Virtual Speakers"),
                    {make_layout_switch(), row("headphones.auto", tr("Detect Headphones")),
                     row("headphones.room", tr("Room")), row("headphones.file", tr("HRTF File"))}),
         equaliser_group_});
    context.daemon.observe([this](const DaemonState& state) {
        if (state.settings.equalisers.output != path_) {
            follow_equaliser(state.settings.equalisers.output);
        }
    });
    read_curve();
}

GtkWidget* HeadphonesPage::make_layout_switch() {
    GtkWidget* row = make_row(tr("Virtual Surround"), tr("This device is a pair of headphones."));
    GtkSwitch* toggle = add_switch(row, [this](bool active) {
        const char* plain = context_.daemon.state().settings.headphones_auto ? "2.0" : "auto";
        context_.daemon.keep("output.layout", std::string(active ? "headphones" : plain),
                             Scope::device);
    });
    context_.daemon.observe([toggle](const DaemonState& state) {
        const Layout* chosen = state.settings.output_layout;
        show_switched(toggle,
                      chosen != nullptr ? chosen->binaural : state.status.layout == "headphones");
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
            call_in_main_loop(
                [plot, group, curves = curves_of(file),
                 warnings = as_markup(fmt::format("{}", fmt::join(file.warnings, "\n")))] {
                    plot.show(curves);
                    adw_preferences_group_set_description(ADW_PREFERENCES_GROUP(group),
                                                          warnings.c_str());
                });
        } catch (const InputError&) {
            return;  // The daemon keeps the last good curve too, and the banner has the cause.
        }
    });
}

}  // namespace upmix::gui
