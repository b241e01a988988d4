"""Photographs the window, and measures what it costs. `scripts/screenshot` runs it.

    screenshot.py SONG FOLDER
"""

import os
import sys
import time
from pathlib import Path

from room import open_room
from session import STEREO, SURROUND_714, Session, run, upmix, wait_for_status
from test_catalogue import Catalogue
from window import BORDER, Window, plug_headphones

LOOKS = {"wide-light": (960, 660, "prefer-light"), "deck-dark": (1270, 790, "prefer-dark"),
         "narrow-light": (360, 720, "prefer-light"), "narrow-dark": (360, 720, "prefer-dark")}


def share_of_a_core(window, seconds=10):
    def ticks():
        stats = [Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
                 for pid in (window.process.pid, *window.process.children())]
        return sum(int(fields[11]) + int(fields[12]) for fields in stats)

    time.sleep(1)
    before = ticks()
    time.sleep(seconds)
    return (ticks() - before) / os.sysconf("SC_CLK_TCK") / seconds


class Studio:
    def __init__(self, session, folder):
        self.session = session
        self.folder = folder

    def open(self, look, *files):
        width, height, scheme = LOOKS[look]
        self.look = look
        self.window = Window(self.session, *files, ADW_DEBUG_COLOR_SCHEME=scheme)
        self.window.resize(width + 2 * BORDER, height + 2 * BORDER)
        run("xdotool", "mousemove", 0, 0)
        return self.window

    def shoot(self, page):
        time.sleep(1)
        self.window.photograph(self.folder / f"{self.look}-{page}.png", BORDER)

    def shoot_tabs(self, state, *pages):
        for page in pages:
            self.window.click(page, "page tab")
            self.shoot(page.lower() + state)

    def shoot_pages(self, look, song):
        with self.open(look, song) as window:
            window.find("Saved as .*")
            self.shoot_tabs("", "Files", "Apps", "Headphones", "Speakers", "Sound")
            print(f"{look}: {share_of_a_core(window):.1%} of a core while it draws")
            window.press("ctrl+f")
            self.shoot("settings")
            window.type("level")
            self.shoot("search")

    def shoot_two_channels(self, look):
        self.session.config.write_text(self.set_up_config)
        upmix("reload")
        upmix("default", "--device", "Laptop")
        with self.open(look) as window:
            window.find("Turn On")
            self.shoot("offer")
            window.click("Turn On")
            self.shoot_tabs("-virtual", "Sound", "Speakers")
            window.tab_to("Rear Left", "list item")
            window.press("Return")
            window.choose("Plays On", "USB")
            window.tab_to("Rear Left: Lateness", "spin button")
            self.shoot("speakers-two-devices")
            upmix("default", "--device", "Headset")
            wait_for_status(Target="Headset")
            self.shoot_tabs("-offer", "Headphones")
            window.click("Turn On")
            window.find("Headphone Model", "text|entry").set_text_contents("HD 650")
            window.click("Search")
            window.tab_to("Use .* lab")
            self.shoot("headphones-search")
            window.click("Use .* lab")
            self.shoot_tabs("-corrected", "Headphones", "Speakers", "Sound")

    def shoot_calibration(self, look):
        with self.open(look) as window:
            window.click("Speakers", "page tab")
            window.click("Dismiss")  # The simulated room is an app that is not upmixed.
            window.click("Calibrate…")
            self.shoot("calibrate-1")
            window.click("Measure")
            window.find("Centre")
            self.shoot("calibrate-2")
            for speaker in ("Rear Right", "Centre"):
                window.find(speaker)
            window.find("Save", "button")
            self.shoot("calibrate-3")


def main(song, folder):
    with Session() as session:
        studio = Studio(session, Path(folder))
        session.plug("Laptop", STEREO, priority=3)
        for look in LOOKS:
            with studio.open(look):
                studio.shoot("welcome")
        Catalogue(session)
        with studio.open("wide-light"):
            studio.shoot("stopped")
        session.plug("Receiver", SURROUND_714)
        session.plug("USB", STEREO, priority=2)
        plug_headphones("Headset", priority=1)
        session.start_daemon()
        with studio.open("narrow-light") as window:
            window.find("Send All Apps")
            studio.shoot("banner")
        upmix("setup", "--yes")
        upmix("route", "mpv", "--preset", "film")
        studio.set_up_config = session.config.read_text()
        short, endless = session.folder / "Song.flac", session.folder / "endless.wav"
        run("sox", song, short, "trim", 0, 15)
        run("sox", short, endless, "repeat", 40)
        player = session.play(endless, "auto", "Music")
        for look in LOOKS:
            studio.shoot_pages(look, short)
        for look in LOOKS:
            studio.shoot_two_channels(look)
        player.stop()
        session.plug("speakers")
        upmix("default", "--device", "speakers")
        wait_for_status(Target="speakers")
        open_room(session)
        for look in ("wide-light", "narrow-dark"):
            studio.shoot_calibration(look)


if __name__ == "__main__":
    main(*sys.argv[1:])
