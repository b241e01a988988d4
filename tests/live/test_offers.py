"""The offers of virtual surround: a notification for headphones, and `upmix setup` for speakers."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

from session import (STEREO, findings, node_id, owner_of, run, set_default_sink, try_upmix, upmix,
                     wait_for, wait_for_status)

NOTIFICATIONS = "org.freedesktop.Notifications"


class Desktop:
    def __init__(self, session):
        self.process = session.spawn(sys.executable, "-Wignore",
                                     Path(__file__).with_name("notification_server.py"))
        wait_for(lambda: owner_of(NOTIFICATIONS), "the notification server")

    def calls(self, method):
        lines = [json.loads(line) for line in self.process.output().split("\n")[:-1]]
        return [line[1:] for line in lines if line[0] == method]

    def wait_for_offers(self, *titles):
        wanted = [f"Surround sound on {title}?" for title in titles]
        wait_for(lambda: [call[3] for call in self.calls("Notify")] == wanted, f"offers: {titles}")

    def press(self, number, label):
        actions = self.calls("Notify")[number - 1][5]
        run("busctl", "--user", "call", NOTIFICATIONS, "/org/freedesktop/Notifications",
            NOTIFICATIONS, "Press", "us", number, actions[actions.index(label) - 1])


def play_on(device, layout):
    set_default_sink(device)
    wait_for_status(Target=device, Layout=layout)


def wear(name):
    run("pw-cli", "create-node", "adapter",
        f"{{ factory.name=support.null-audio-sink media.class=Audio/Sink node.name={name} "
        f'node.description="My {name}" object.linger=true audio.position=[FL FR] '
        "device.form-factor=headphone }")
    node_id(name)
    play_on(name, "2.0")


def test_new_headphones_get_one_offer_and_keep_their_answer(session):
    daemon = session.start_on_speakers(positions=STEREO)
    wear("cans")
    assert "--virtual headphones" in upmix("status")
    desktop = Desktop(session)
    desktop.wait_for_offers("My cans")
    desktop.press(1, "Turn On")
    wait_for_status(Layout="headphones")
    play_on("speakers", "2.0")

    wear("buds")
    desktop.wait_for_offers("My cans", "My buds")
    desktop.press(1, "Turn On")
    desktop.press(2, "Keep Stereo")
    wait_for(lambda: upmix("get", "output.layout") == "2.0\n", "the no to be saved")

    wear("ignored")
    notes = session.folder / ".local/state/upmixd/offered"
    wait_for(lambda: "ignored" in notes.read_text(), "the offer to be noted")
    assert daemon.stop() == 0
    wait_for(lambda: [3] in desktop.calls("CloseNotification"), "the offer to go with the daemon")
    session.start_daemon()
    for device, layout in (("ignored", "2.0"), ("buds", "2.0"), ("cans", "headphones")):
        play_on(device, layout)
    wear("last")
    desktop.wait_for_offers("My cans", "My buds", "My ignored", "My last")


def test_a_hung_desktop_holds_nothing_up(session):
    session.start_on_speakers(positions=STEREO)
    desktop = Desktop(session)
    desktop.process.send(signal.SIGSTOP)
    wear("cans")
    play_on("speakers", "2.0")
    desktop.process.send(signal.SIGCONT)
    wait_for(lambda: desktop.calls("CloseNotification") == [[1]], "the late offer to be withdrawn")


def ask_setup(answer):
    """Says no to the speaker test and to headphones first."""
    return subprocess.run([os.environ["UPMIX"], "setup"], input=f"n\nn\n{answer}", text=True,
                          capture_output=True, check=True, timeout=60).stdout


def test_setup_offers_two_speakers_virtual_surround_until_it_is_answered(session):
    session.write_config("# mine\n")
    session.set_up(positions=STEREO)
    assert upmix("get", "output.layout") == "auto\n"
    assert "nothing is upmixed" in upmix("status") and findings() == set()
    assert "Television" in ask_setup("") and "devices" not in session.config.read_text()

    ask_setup("what\n2\n")
    wait_for_status(Layout="virtual")
    assert upmix("get", "virtual.span_deg") == "60\n"
    assert "nothing is upmixed" not in upmix("status") and "Television" not in ask_setup("1\n")
    upmix("setup", "--yes", "--virtual", "no")
    wait_for_status(Layout="2.0")
    assert "Television" not in ask_setup("1\n")
    upmix("setup", "--undo")
    assert session.config.read_text() == "# mine\n"


def test_an_answer_holds_for_one_device_and_is_undone_among_later_edits(session):
    session.write_config('output.layout = "auto";\n'
                         'devices = ({ name = "speakers"; virtual.span_deg = 45; });\n')
    session.start_on_speakers(positions=STEREO)
    upmix("setup", "--yes", "--virtual", "television")
    wait_for_status(Layout="virtual")
    assert upmix("get", "virtual.span_deg") == "20\n"

    session.plug("cinema")
    upmix("default", "--device", "cinema")
    wait_for_status(Target="cinema", Layout="5.1")
    refused = try_upmix("setup", "--yes", "--virtual", "laptop")
    assert refused.returncode == 1 and "two channels" in refused.stderr

    upmix("set", "--save", "bass.gain_db=3")
    upmix("setup", "--undo")
    left = upmix("check", "--print")
    assert '"virtual"' not in left and "span_deg = 45" in left and "gain_db = 3" in left
    assert 'output.layout = "auto"' in left
