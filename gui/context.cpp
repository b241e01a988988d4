#include "gui/context.hpp"

#include <utility>

#include "gui/glib/translate.hpp"

namespace upmix::gui {

Context::Context(GtkWindow* window)
    : daemon([this](const std::string& cause) { report(cause); }),
      window_(window),
      overlay_(ADW_TOAST_OVERLAY(adw_toast_overlay_new())) {}

void Context::observe(const std::function<void()>& observer) {
    daemon.observe([observer](const DaemonState&) { observer(); });
    watch.observe([observer](const Desktop&) { observer(); });
}

void Context::keep_layout(const std::string& layout) {
    daemon.keep("output.layout", layout, Scope::device);
}

void Context::toast(const std::string& text, const char* button, std::function<void()> action) {
    if (toast_) {
        adw_toast_dismiss(Owned<AdwToast>(std::move(toast_)).get());
    }
    AdwToast* toast = adw_toast_new(as_markup(text).c_str());
    if (action) {
        constexpr guint time_to_reach_button_s = 15;
        adw_toast_set_timeout(toast, time_to_reach_button_s);
        adw_toast_set_button_label(toast, button);
        on(toast, "button-clicked", std::move(action));
    }
    on(toast, "dismissed", [this, toast] {
        if (toast_.get() == toast) {
            toast_.reset();
        }
    });
    toast_.reset(ADW_TOAST(g_object_ref(toast)));
    adw_toast_overlay_add_toast(overlay_, toast);
}

void Context::report(const std::string& cause) {
    toast(cause, tr("_Details"), [this, cause] { explain(tr("That Did Not Work"), cause); });
}

void Context::explain(const std::string& heading, const std::string& body) const {
    GtkWidget* dialog = adw_message_dialog_new(window_, heading.c_str(), body.c_str());
    adw_message_dialog_add_response(ADW_MESSAGE_DIALOG(dialog), "close", tr("_Close"));
    gtk_window_present(GTK_WINDOW(dialog));
}

void Context::confirm(const char* heading, const char* body, const char* verb,
                      std::function<void()> action) const {
    auto* dialog = ADW_MESSAGE_DIALOG(adw_message_dialog_new(window_, heading, body));
    adw_message_dialog_add_response(dialog, "close", tr("_Cancel"));
    adw_message_dialog_add_response(dialog, "confirm", verb);
    adw_message_dialog_set_response_appearance(dialog, "confirm", ADW_RESPONSE_DESTRUCTIVE);
    on(dialog, "response::confirm", std::move(action));
    gtk_window_present(GTK_WINDOW(dialog));
}

void Context::run(const std::vector<std::string>& words, std::function<void()> ended) {
    Command::run(words, {[this, ended = std::move(ended)](const Command::Outcome& outcome) {
                     if (!outcome.succeeded) {
                         report(outcome.messages);
                     }
                     if (ended) {
                         ended();
                     }
                 }});
}

void Context::choose_files(const std::string& title, Wanted wanted,
                           std::function<void(const std::string&)> take) {
    chooser_.reset(gtk_file_chooser_native_new(title.c_str(), window_,
                                               wanted == Wanted::folder
                                                   ? GTK_FILE_CHOOSER_ACTION_SELECT_FOLDER
                                                   : GTK_FILE_CHOOSER_ACTION_OPEN,
                                               nullptr, nullptr));
    auto* chooser = GTK_FILE_CHOOSER(chooser_.get());
    gtk_file_chooser_set_select_multiple(chooser, wanted == Wanted::files ? TRUE : FALSE);
    gtk_native_dialog_set_modal(GTK_NATIVE_DIALOG(chooser), TRUE);
    on(chooser, "response", [this, chooser, take = std::move(take)](int response) {
        // GTK 4.8 can crash if a screen reader asks for a window that is hidden but still exists.
        const Owned<GtkFileChooserNative> ending = std::move(chooser_);
        if (response != GTK_RESPONSE_ACCEPT) {
            return;
        }
        const Owned<GListModel> files(gtk_file_chooser_get_files(chooser));
        for (guint i = 0; i < g_list_model_get_n_items(files.get()); ++i) {
            const Owned<GFile> file(G_FILE(g_list_model_get_item(files.get(), i)));
            if (const char* path = g_file_peek_path(file.get())) {
                take(path);
            } else {
                toast(tr("Only files on this computer can be used"));
            }
        }
    });
    gtk_native_dialog_show(GTK_NATIVE_DIALOG(chooser));
}

}  // namespace upmix::gui
