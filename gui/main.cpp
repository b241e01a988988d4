#include <glib-unix.h>
#include <libintl.h>

#include <clocale>
#include <csignal>
#include <cstdio>
#include <optional>
#include <span>

#include "base/module.hpp"
#include "gui/glib/translate.hpp"
#include "gui/window.hpp"

namespace upmix::gui {
namespace {

constexpr const char* style_sheet = R"(
.page { margin: 18px 12px; }
.page-end { margin: 12px; }
/* A blurred shadow would be painted again with every frame. */
.room { padding: 12px 6px; box-shadow: 0 0 0 1px alpha(black, 0.08); }
button.speaker { font-size: 11px; padding: 0; }
button.speaker:not(.suggested-action) {
    background: mix(@window_bg_color, @accent_bg_color, 0.18);
    box-shadow: inset 0 0 0 1.5px @accent_color;
}
button.speaker:not(.suggested-action):hover {
    background: mix(@window_bg_color, @accent_bg_color, 0.4);
}
.presets > flowboxchild { padding: 0; }
.presets button { padding-left: 6px; padding-right: 6px; }
.presets button:checked { background: @accent_bg_color; color: @accent_fg_color; }
.slider-row { margin: 2px 6px 2px 12px; }
.slider-name { min-width: 4.6em; }
.problem { padding: 6px 6px 6px 12px; background: alpha(@accent_bg_color, 0.25); }
.offer { padding: 9px 12px; background: alpha(@accent_bg_color, 0.25); }
.drop-zone { padding: 18px; border: 2px dashed alpha(currentColor, 0.2); border-radius: 12px; }
progressbar.job > trough { min-width: 90px; }
viewswitcherbar button { padding-left: 0; padding-right: 0; }
viewswitcherbar button label { font-size: 9px; }
)";

void load_style() {
    const Owned<GtkCssProvider> style(gtk_css_provider_new());
    gtk_css_provider_load_from_data(style.get(), style_sheet, -1);
    gtk_style_context_add_provider_for_display(gdk_display_get_default(),
                                               GTK_STYLE_PROVIDER(style.get()),
                                               GTK_STYLE_PROVIDER_PRIORITY_APPLICATION);
    gtk_window_set_default_icon_name(UPMIX_APP_ID);
}

void add_version_option(GApplication* application) {
    g_application_set_option_context_parameter_string(application, tr("[FILE…]"));
    g_application_add_main_option(application, "version", 0, G_OPTION_FLAG_NONE, G_OPTION_ARG_NONE,
                                  tr("Print the version"), nullptr);
    on(application, "handle-local-options", [](GVariantDict* options) {
        if (g_variant_dict_contains(options, "version") == FALSE) {
            return -1;
        }
        std::puts("upmix-gui " UPMIX_VERSION);
        return 0;
    });
}

/// So that the last change is saved when the desktop's session ends.
void quit_on_signals(GApplication* application) {
    for (const int signal : {SIGTERM, SIGINT, SIGHUP}) {
        g_unix_signal_add(
            signal,
            [](gpointer data) -> gboolean {
                g_application_quit(G_APPLICATION(data));
                return G_SOURCE_CONTINUE;
            },
            application);
    }
}

int run(int argc, char** argv) {
    std::setlocale(LC_ALL, "");
    std::signal(SIGXFSZ, SIG_IGN);  // A limit on file size then fails as a full disk does.
    bindtextdomain(UPMIX_TEXT_DOMAIN,
                   bundled_file("share/locale").value_or(UPMIX_LOCALE_FOLDER).c_str());
    bind_textdomain_codeset(UPMIX_TEXT_DOMAIN, "UTF-8");
    g_set_application_name(tr("Upmix"));

    const Owned<AdwApplication> owner(
        adw_application_new(UPMIX_APP_ID, G_APPLICATION_HANDLES_OPEN));
    GApplication* application = G_APPLICATION(owner.get());
    std::optional<Window> window;
    const auto present = [&]() -> Window& {
        if (!window) {
            load_style();
            window.emplace(GTK_APPLICATION(application));
        }
        window->present();
        return *window;
    };
    on(application, "activate", [&] { present(); });
    on(application, "open", [&](GFile** files, int count) {
        for (GFile* file : std::span(files, count)) {
            present().open(file);
        }
    });
    add_version_option(application);
    quit_on_signals(application);
    return g_application_run(application, argc, argv);
}

}  // namespace
}  // namespace upmix::gui

int main(int argc, char** argv) {
    return upmix::gui::run(argc, argv);
}
