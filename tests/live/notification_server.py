"""A desktop's notification server, for the private bus. It prints each call as a line of JSON.

    notification_server.py

A test presses a button with the method `Press`, which no real server has.
"""

import itertools
import json

from gi.repository import Gio, GLib

NAME = "org.freedesktop.Notifications"
PATH = "/org/freedesktop/Notifications"
METHODS = {"Notify": ("s", "u", "s", "s", "s", "as", "a{sv}", "i"), "CloseNotification": ("u",),
           "Press": ("u", "s")}
ids = itertools.count(1)


def describe(method):
    arguments = "".join(f'<arg type="{kind}"/>' for kind in METHODS[method])
    result = '<arg type="u" direction="out"/>' if method == "Notify" else ""
    return f'<method name="{method}">{arguments}{result}</method>'


def serve(bus, _sender, _path, _interface, method, arguments, call):
    if method == "Press":
        bus.emit_signal(None, PATH, NAME, "ActionInvoked", arguments)
    call.return_value(GLib.Variant("(u)", (next(ids),)) if method == "Notify" else None)
    print(json.dumps([method, *arguments.unpack()]), flush=True)


def main():
    bus = Gio.bus_get_sync(Gio.BusType.SESSION)
    node = Gio.DBusNodeInfo.new_for_xml(
        f'<node><interface name="{NAME}">{"".join(map(describe, METHODS))}</interface></node>')
    bus.register_object(PATH, node.interfaces[0], serve)
    Gio.bus_own_name_on_connection(bus, NAME, Gio.BusNameOwnerFlags.NONE)
    GLib.MainLoop().run()


if __name__ == "__main__":
    main()
