"""Drives upmix-gui on a private X server, as a screen reader and a keyboard would."""

import os
import re
import shutil
from itertools import islice
from pathlib import Path

from session import attempt, owner_of, run, wait_for

BORDER = 5  # Without a compositor, GTK draws a frame.


def start_screen(session, size="1280x800"):
    """Returns the display's name."""
    screen = session.spawn("Xvfb", "-displayfd", 1, "-nolisten", "tcp", "-screen", 0, f"{size}x24")
    return ":" + wait_for(lambda: re.findall(r"(?m)^\d+$", screen.output()), "the display")[0]


def start_desktop(session, size="1280x800"):
    os.environ.update(DISPLAY=start_screen(session, size), GDK_BACKEND="x11", LC_ALL="C.UTF-8",
                      AT_SPI_BUS_ADDRESS=os.environ["DBUS_SESSION_BUS_ADDRESS"], GTK_A11Y="atspi",
                      GSETTINGS_BACKEND="memory", GSK_RENDERER="cairo", GDK_DISABLE="gl,vulkan")
    settings = Path(os.environ["XDG_CONFIG_HOME"]) / "gtk-4.0/settings.ini"
    settings.parent.mkdir()
    settings.write_text("[Settings]\ngtk-font-name=Cantarell 11\ngtk-decoration-layout=:close\n"
                        "gtk-enable-animations=false\ngtk-cursor-blink=false\n")
    folders = "/usr/libexec:/usr/libexec/at-spi2:/usr/lib"  # Debian and Fedora, openSUSE, Arch.
    session.spawn(shutil.which("at-spi2-registryd", path=folders) or "at-spi2-registryd")
    wait_for(lambda: owner_of("org.a11y.atspi.Registry"), "the accessibility registry")


def atspi():
    """It is imported late, so that the cases can be listed without it."""
    import gi
    gi.require_version("Atspi", "2.0")
    from gi.repository import Atspi
    return Atspi


def descendants(widget):
    for index in range(widget.get_child_count()):
        if (child := widget.get_child_at_index(index)) is not None:
            yield child
            yield from descendants(child)


def name_of(widget):
    """GTK 4.8 names a stock button twice over, as "_Save Save"."""
    return re.sub(r"^_(.*) \1$", r"\1", widget.get_name())


def has_state(widget, name):
    return widget.get_state_set().contains(getattr(atspi().StateType, name))


def is_on(widget):
    return has_state(widget, "CHECKED") or has_state(widget, "PRESSED")


def wait_until_saved(session, *settings):
    """As `upmix check --print` spells them."""
    def saved():
        text = attempt(os.environ["UPMIX"], "check", "--print", session.config).stdout
        return all(setting in text for setting in settings)

    wait_for(saved, f"{settings} in the config file")


def plug_headphones(name, priority=2000):
    run("pw-cli", "create-node", "adapter",
        f"{{ factory.name=support.null-audio-sink media.class=Audio/Sink node.name={name} "
        "object.linger=true audio.position=[FL FR] device.form-factor=headphone "
        f"priority.session={priority} }}")


class Window:
    """As a context, it checks that the program ends cleanly and has had no complaint from GTK."""

    def __init__(self, session, *arguments, **environment):
        if "DISPLAY" not in os.environ:
            start_desktop(session)
        # GTK leaves its display and its fonts to the system.
        self.process = session.spawn(os.environ["UPMIX_GUI"], *arguments, **environment,
                                     LSAN_OPTIONS="detect_leaks=0")
        self.id = self.wait_for_dialog("Upmix")

    def __enter__(self):
        return self

    def __exit__(self, kind, *exception):
        if kind is not None:
            print("The window shows:", {widget.get_name() for widget in self.widgets()})
        status = self.process.stop()
        print(self.process.output())
        # The message dialogue of libadwaita 1.7 draws that one complaint by itself.
        complaints = re.findall(r"(?:Gtk|Adwaita|GLib[-\w]*)-(?:CRITICAL|WARNING)"
                                r"(?!.*Trying to measure GtkLabel).*", self.process.output())
        assert kind is not None or (status, complaints) == (0, []), complaints

    def wait_for_dialog(self, title):
        """Gives it the keyboard, as no window manager does."""
        found = wait_for(lambda: attempt("xdotool", "search", "--onlyvisible", "--name",
                                         f"^{title}$").stdout.split(), f"the window {title}")[0]
        run("xdotool", "windowfocus", "--sync", found)
        return found

    def walk(self):
        desktop = atspi().get_desktop(0)
        desktop.clear_cache()
        for app in map(desktop.get_child_at_index, range(desktop.get_child_count())):
            if app is not None and app.get_process_id() == self.process.pid:
                yield from descendants(app)

    def widgets(self):
        return self.find_all("(?s).*")

    def find_all(self, name, role="", most=None):
        """`name` is a pattern. `role` is the end of AT-SPI's name for it."""
        from gi.repository import GLib
        found = (widget for widget in self.walk() if re.fullmatch(name, name_of(widget))
                 and (not role or re.search(f"({role})$", widget.get_role_name())))
        try:
            return list(islice(found, most))
        except GLib.Error:  # A widget went while it was asked.
            return []

    def find(self, name, role=""):
        return wait_for(lambda: self.find_all(name, role, 1), f'"{name}" in the window')[0]

    def wait_until_gone(self, name):
        wait_for(lambda: self.widgets() and not self.find_all(name), f'"{name}" to go')

    def switch(self, name):
        return self.find(name, "check box|switch")

    def click(self, name, role="button|check box|switch|page tab"):
        widget = self.find(name, role)
        wait_for(lambda: has_state(widget, "SENSITIVE"), f'"{name}" to be usable')
        assert widget.do_action(0)

    def press(self, *keys):
        run("xdotool", "key", *keys)

    def type(self, text):
        run("xdotool", "type", "--", text)

    def tab_to(self, name, role=""):
        widget = self.find(name, role)
        wait_for(lambda: has_state(widget, "FOCUSED") or self.press("Tab", "sleep", "0.05"),
                 f'the keyboard to reach "{name}"')
        return widget

    def point_at(self, widget):
        area = widget.get_extents(atspi().CoordType.WINDOW)
        run("xdotool", "mousemove", "--window", self.id, area.x + area.width // 2,
            area.y + area.height // 2)

    def choose(self, name, choice):
        """From a row's drop-down list, by keyboard."""
        def focused():
            return [item for item in descendants(row)
                    if item.get_role_name() == "list item" and has_state(item, "FOCUSED")]

        row = self.tab_to(name, "combo box")
        self.press("Return")
        choices = wait_for(focused, f"the list of {name}")[0].get_parent()
        titles = [label.get_name() for label in descendants(choices)
                  if label.get_role_name() == "label"]
        self.press("Home", *["Down"] * titles.index(choice), "Return")

    def choose_file(self, title, path):
        self.click(f"Choose {title}")
        self.wait_for_dialog(title)
        self.press("ctrl+l")
        # Typing would race with the chooser's completion.
        location = wait_for(lambda: [entry for entry in self.find_all(".*", "text|entry")
                                     if has_state(entry, "FOCUSED")], "the chooser's entry")[0]
        location.set_text_contents(str(path))
        self.press("sleep", "0.7", "key", "Return")

    def texts(self):
        return {text for widget in self.widgets()
                for text in (widget.get_name(), widget.get_description())}

    def size(self):
        text = run("xdotool", "getwindowgeometry", self.id)
        return tuple(map(int, re.search(r"(\d+)x(\d+)", text).groups()))

    def resize(self, width, height):
        run("xdotool", "windowmove", self.id, 0, 0, "windowsize", self.id, width, height)

    def photograph(self, path, border=0):
        width, height = self.size()
        run("ffmpeg", "-y", "-f", "x11grab", "-draw_mouse", 0, "-video_size",
            f"{width - 2 * border}x{height - 2 * border}", "-i",
            f"{os.environ['DISPLAY']}+{border},{border}", "-frames:v", 1, "-pix_fmt", "rgb24", path)
