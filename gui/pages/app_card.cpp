#include "gui/pages/app_card.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

#include "gui/glib/translate.hpp"
#include "gui/model/titles.hpp"
#include "gui/widgets/parts.hpp"
#include "gui/widgets/preset_picker.hpp"
#include "gui/widgets/setting_row.hpp"

namespace upmix::gui {
namespace {

/// After a move, the daemon reports within this time. If it has not, the app has stayed.
constexpr std::chrono::seconds report_after_move{2};
/// In characters. Some players give a whole address as the title.
constexpr glong longest_title = 80;

std::string icon_of(const AppStatus& app) {
    GtkIconTheme* theme = gtk_icon_theme_get_for_display(gdk_display_get_default());
    for (const std::string& name : {app.icon, app.program, lower_case(app.name)}) {
        if (!name.empty() && gtk_icon_theme_has_icon(theme, name.c_str()) != FALSE) {
            return name;
        }
    }
    return "application-x-executable";
}

/// Of a file, its name alone.
std::string shortened(const std::string& title) {
    const std::string text = title.starts_with('/') ? title.substr(title.rfind('/') + 1) : title;
    return g_utf8_strlen(text.c_str(), -1) <= longest_title
               ? text
               : take_string(g_utf8_substring(text.c_str(), 0, longest_title)) + "…";
}

/// Such as "Stereo, upmixed to 5.1".
std::string treatment_of(const AppStatus& app, const Listening& listening,
                         const std::string& layout) {
    const std::string format = app.format == "stereo" ? tr("Stereo")
                               : app.format == "mono" ? tr("Mono")
                               : app.format.empty()   ? tr("Sound")
                                                      : printable(app.format);
    const std::string& treatment = app.treatment;
    if (treatment == "closed") {
        return app.name.empty() ? tr("None is playing") : tr("Not playing. Its settings are kept.");
    }
    if (treatment == "direct") {
        return tr("{}, not playing through Upmix", format);
    }
    if (treatment == "filtered") {
        return tr("{}, through another sound effects app", format);
    }
    if (treatment == "call") {
        return tr("{}, left as it is for a call or an alert", format);
    }
    if (treatment == "plain") {
        return tr("{}, left as it is", format);
    }
    if (listening.stays_stereo()) {
        return treatment == "surround" ? tr("{}, mixed down to fit your speakers", format)
                                       : tr("{}, not upmixed", format);
    }
    if (listening.is_virtual()) {
        return treatment == "surround" ? tr("{}, played in virtual surround", format)
                                       : tr("{}, upmixed to virtual surround", format);
    }
    return treatment == "surround" ? tr("{}, already in surround", format)
                                   : tr("{}, upmixed to {}", format, layout);
}

std::string activity_of(const std::vector<AppStatus>& streams, const Context& context) {
    std::vector<std::string> lines;
    for (const AppStatus& stream : streams) {
        const std::string title = shortened(printable(stream.title));
        std::string text = stream.playing || stream.id == 0 ? title
                           : title.empty()                  ? tr("Paused")
                                                            : tr("Paused: {}", title);
        text += (text.empty() ? "" : "\n") +
                treatment_of(stream, context.listening(), context.daemon.state().status.layout);
        if (std::ranges::count(lines, text) == 0) {
            lines.push_back(text);
        }
    }
    return fmt::format("{}", fmt::join(lines, "\n"));
}

}  // namespace

std::string app_title(const AppStatus& app) {
    return app.name.empty() && !app.role.empty()
               ? tr("All {} Apps", printable(title_case(app.role)))
               : printable(app.name);
}

AppCard::AppCard(Context& context, ProblemBanner& banner, const std::string& title)
    : context_(context),
      banner_(banner),
      row_(make_row(title)),
      icon_(GTK_WIDGET(g_object_new(GTK_TYPE_IMAGE, "pixel-size", 32, "accessible-role",
                                    GTK_ACCESSIBLE_ROLE_PRESENTATION, nullptr))),
      toggle_(add_switch(row_, [this](bool active) { move(active); })),
      preset_(tr("Preset"),
              [this](const std::string& preset) {
                  context_.daemon.set_app_preset(streams_.front().name, preset);
              }),
      group_(make_group(nullptr, {row_, preset_.widget()})) {
    adw_action_row_set_title_lines(ADW_ACTION_ROW(row_), 2);
    adw_action_row_add_prefix(ADW_ACTION_ROW(row_), icon_);
    named(preset_.widget(), tr("Preset of {}", title));
}

void AppCard::show(std::vector<AppStatus> streams) {
    streams_ = std::move(streams);
    // A closed app has no word on its icon, so it keeps the one that it had.
    if (streams_.front().id != 0 || gtk_image_get_icon_name(GTK_IMAGE(icon_)) == nullptr) {
        gtk_image_set_from_icon_name(GTK_IMAGE(icon_), icon_of(streams_.front()).c_str());
    }
    set_subtitle(row_, activity_of(streams_, context_));
    show_switch();
    show_preset();
}

void AppCard::show_switch() const {
    set_shown(GTK_WIDGET(toggle_), streams_.front().id != 0);
    if (moves_ == 0) {
        show_switched(toggle_, std::ranges::any_of(streams_, [](const AppStatus& stream) {
                          return stream.treatment != "direct";
                      }));
    }
}

void AppCard::show_preset() const {
    const DaemonState& state = context_.daemon.state();
    const AppStatus& app = streams_.front();
    std::vector<Choice> choices{{"", tr("Default")}};
    for (const std::string& name : state.presets) {
        choices.push_back({name, preset_title(name)});
    }
    if (std::ranges::count(choices, app.preset, &Choice::value) == 0) {
        choices.push_back({app.preset, preset_title(app.preset)});
    }
    preset_.show(choices, app.preset);
    const bool is_out_of_reach = app.treatment == "direct" || app.treatment == "filtered";
    set_subtitle(preset_.widget(),
                 app.name.empty()  ? tr("This is set in the config file.")
                 : is_out_of_reach ? tr("It has no effect on this app now.")
                 : !app.preset.empty()
                     ? preset_effect(app.preset, context_.listening().stays_stereo())
                 : app.treatment == "call"
                     ? tr("Calls and alerts get none unless you choose one.")
                     : tr("{}, as on the Sound page.", preset_title(state.settings.preset)));
    set_enabled(preset_.widget(), !app.name.empty());
}

void AppCard::move(bool inwards) {
    for (const AppStatus& stream : streams_) {
        if (stream.id == 0) {
            continue;
        }
        if (!inwards) {
            banner_.excuse(stream.id);
        }
        ++moves_;
        context_.run({"upmix", "route", std::to_string(stream.id), inwards ? "in" : "out"},
                     [weak = weak_from_this()] {
                         if (const std::shared_ptr<AppCard> card = weak.lock()) {
                             --card->moves_;
                             card->settled_.start(report_after_move);
                         }
                     });
    }
}

}  // namespace upmix::gui
