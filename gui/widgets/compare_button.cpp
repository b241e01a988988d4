#include "gui/widgets/compare_button.hpp"

#include "gui/glib/translate.hpp"
#include "gui/widgets/parts.hpp"

namespace upmix::gui {
namespace {

bool presses_a_button(guint key) {
    return key == GDK_KEY_space || key == GDK_KEY_Return || key == GDK_KEY_KP_Enter;
}

void capture(GtkWidget* widget, GtkEventController* controller) {
    gtk_event_controller_set_propagation_phase(controller, GTK_PHASE_CAPTURE);
    gtk_widget_add_controller(widget, controller);
}

void follow_pointer(GtkWidget* button, DaemonLink& daemon) {
    // The button's own gesture would add a click to the release.
    disable_controllers(button, GTK_TYPE_GESTURE_CLICK);
    // Unlike a click, a drag does not end when the pointer moves.
    GtkGesture* pointer = gtk_gesture_drag_new();
    on(pointer, "drag-begin", [&daemon, pointer] {
        gtk_gesture_set_state(pointer, GTK_EVENT_SEQUENCE_CLAIMED);
        daemon.compare(true);
    });
    on(pointer, "end", [&daemon] { daemon.compare(false); });
    capture(button, GTK_EVENT_CONTROLLER(pointer));
}

void follow_keys(GtkWidget* button, DaemonLink& daemon) {
    GtkEventController* keys = gtk_event_controller_key_new();
    on(keys, "key-pressed", [&daemon](guint key) -> gboolean {
        if (presses_a_button(key)) {
            daemon.compare(true);
        }
        return presses_a_button(key) ? TRUE : FALSE;
    });
    on(keys, "key-released", [&daemon] { daemon.compare(false); });
    capture(button, keys);
    // With the focus, it sees that key's release too.
    on(button, "mnemonic-activate", [&daemon, button]() -> gboolean {
        gtk_widget_grab_focus(button);
        daemon.compare(true);
        return TRUE;
    });

    GtkEventController* focus = gtk_event_controller_focus_new();
    on(focus, "leave", [&daemon] { daemon.compare(false); });
    capture(button, focus);
}

}  // namespace

GtkWidget* make_compare_button(DaemonLink& daemon) {
    GtkWidget* button =
        styled(make_button(tr("Hold to _Compare"),
                           [&daemon] { daemon.compare(!daemon.state().comparing); }),
               {"pill"});
    gtk_widget_set_tooltip_text(button, tr("Hear the original stereo while this is held"));
    follow_pointer(button, daemon);
    follow_keys(button, daemon);
    on(button, "unmap", [&daemon] { daemon.compare(false); });
    daemon.observe([button](const DaemonState& state) {
        set_enabled(button, !is_unmixed(state.settings.parameters));
        set_highlighted(button, state.comparing);
    });
    return button;
}

}  // namespace upmix::gui
