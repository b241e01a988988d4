#include "gui/pages/start_page.hpp"

#include <algorithm>
#include <utility>

#include "gui/glib/translate.hpp"
#include "gui/widgets/parts.hpp"

namespace upmix::gui {
namespace {

/// It says what the button will do for this device.
std::string welcome_for(const Desktop& desktop) {
    const auto device = std::ranges::find_if(desktop.devices, &Device::is_default);
    if (device == desktop.devices.end() || device->speakers() < 2) {
        return tr("Upmix turns the stereo from all your apps into surround sound.");
    }
    if (device->speakers() > 2) {
        return tr(
            "Upmix turns the stereo from all your apps into surround sound, on every speaker of "
            "{}.",
            device->description);
    }
    return device->headphones ? tr("Upmix turns the stereo from all your apps into surround sound, "
                                   "on your headphones.")
                              : tr("Upmix turns the stereo from all your apps into surround sound, "
                                   "even on the two speakers of {}.",
                                   device->description);
}

}  // namespace

GtkWidget* StartPage::standing_in_for(GtkWidget* page) {
    auto* stack = GTK_STACK(gtk_stack_new());
    GtkWidget* start = make_main_button(tr("_Start"), [this] { context_.daemon.start_daemon(); });
    gtk_stack_add_named(stack, adw_bin_new(), "unknown");
    gtk_stack_add_named(stack, page, "running");
    gtk_stack_add_named(stack, make_welcome(), "welcome");
    gtk_stack_add_named(
        stack,
        make_status_page("audio-speakers-symbolic", tr("The Upmixer Is Not Running"),
                         tr("Start it to hear your apps in surround"), start),
        "stopped");
    observe([this, stack] {
        const DaemonLink& daemon = context_.daemon;
        const std::optional<bool> running = daemon.running();
        show_only(stack, setting_up_                      ? "welcome"
                         : !running                       ? "unknown"
                         : *running                       ? "running"
                         : daemon.state().has_config_file ? "stopped"
                                                          : "welcome");
    });
    return GTK_WIDGET(stack);
}

void StartPage::observe(const std::function<void()>& observer) {
    observers_.push_back(observer);
    context_.observe(observer);
}

GtkWidget* StartPage::make_welcome() {
    GtkWidget* button = make_main_button(tr("_Set Up"), [this] { set_up(); });
    GtkWidget* page =
        make_status_page("audio-speakers-symbolic", tr("Welcome to Upmix"), "", button);
    observe([this, page, button] {
        set_status_text(page, welcome_for(context_.watch.desktop()));
        set_button_label(button, setting_up_ ? tr("Setting Up…") : tr("_Set Up"));
        set_enabled(button, !setting_up_);
    });
    return page;
}

void StartPage::set_up() {
    context_.daemon.start_daemon();
    if (std::exchange(awaits_daemon_, true)) {
        return;
    }
    context_.daemon.when_current([this] {
        awaits_daemon_ = false;
        set_setting_up(true);
        context_.run({"upmix", "setup", "--yes"}, [this] {
            context_.daemon.when_current([this] { fit_the_device(); });
            set_setting_up(false);
        });
    });
}

void StartPage::fit_the_device() {
    if (const Listening listening = context_.listening(); listening.is_due_an_offer()) {
        context_.keep_layout(listening.layout_for(true));
    }
}

void StartPage::set_setting_up(bool setting_up) {
    setting_up_ = setting_up;
    for (const auto& observer : observers_) {
        observer();
    }
}

}  // namespace upmix::gui
