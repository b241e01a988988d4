"""The `upmix` commands that control the daemon."""

import fcntl
import json
import os
import pty
import select
import signal
import struct
import subprocess
import termios

from session import PATIENCE_S, SURROUND, status, try_upmix, upmix, wait_for, wait_for_setting


def test_status_reports_what_the_daemon_says(session):
    session.start_on_speakers("preset=music")
    session.play_tone()
    wait_for(lambda: max(status()["OutputLevels"]) > -30, "the tone")
    shown, said = json.loads(upmix("status", "--json")), status()
    assert {"state": "playing", "target": "speakers", "layout": "5.1", "preset": "music",
            "rate": said["Rate"], "latency_frames": said["LatencyFrames"],
            "config_file": str(session.config), "config_error": ""}.items() <= shown.items()
    assert tuple(shown["output_levels_db"]) == SURROUND
    assert abs(shown["input_levels_db"]["FL"] + 20) < 5
    assert f"{said['LatencyMs']:.1f} ms" in upmix("status")


def test_set_changes_all_or_nothing_and_unset_takes_it_back(session):
    session.start_daemon()
    upmix("set", "center.width=0.3", "latency=LOW")
    for wrong in ("centre.width=2", "centre.widht=1", "preset=flim"):
        assert try_upmix("set", "bypass=true", wrong).returncode == 2
    assert [upmix("get", key) for key in ("centre.width", "latency", "bypass")] == [
        "0.3\n", "low\n", "false\n"]
    assert ["latency", "low", "normal"] in [line.split()[:3] for line in upmix("list").splitlines()]

    upmix("unset", "latency")
    assert (upmix("get", "latency"), upmix("get", "centre.width")) == ("normal\n", "0.3\n")
    upmix("unset")
    assert upmix("get", "centre.width") != "0.3\n"
    assert not session.config.exists()


def test_saving_goes_to_the_daemons_own_file_and_device(session):
    text = 'bass.gain_db = 1; # all\ndevices = ({ name = "speak*"; bass.gain_db = %d; });\n'
    named = session.folder / "my.conf"
    named.write_text(text % 2)
    session.start_on_speakers(f"--config={named}", "latency=high")
    wait_for_setting("bass.gain_db", "2")

    result = try_upmix("set", "--save", "bass.gain_db=3", "latency=low")
    assert result.returncode == 0 and "--set will override the saved latency" in result.stderr
    assert named.read_text() == text % 3 + 'latency = "low";\n'
    assert (upmix("get", "bass.gain_db"), upmix("get", "latency")) == ("3\n", "low\n")
    assert upmix("check") == f"{named}: OK\n"


def test_a_broken_file_fails_reload_and_save_and_changes_nothing(session):
    session.start_daemon()
    session.write_config("\nbass.mode = sned;\n")
    for command in (["reload"], ["check"], ["set", "--save", "bypass=true"]):
        result = try_upmix(*command)
        assert result.returncode == 1 and f"{session.config}:2: bass.mode" in result.stderr
    assert upmix("get", "bypass") == "false\n"
    assert '"sned"' in json.loads(upmix("status", "--json"))["config_error"]


def test_the_present_settings_become_a_preset(session):
    session.start_daemon()
    upmix("preset", "film")
    upmix("set", "bass.crossover_hz=120")
    before = upmix("list").splitlines()[2:]
    upmix("preset", "--save", "mine")
    upmix("unset")
    assert upmix("list").splitlines()[2:] != before

    upmix("preset", "mine")
    assert upmix("list").splitlines()[2:] == before
    assert "* mine" in upmix("preset")
    assert try_upmix("preset", "--save", "../upmixd").returncode == 2
    assert not session.config.exists()

    upmix("set", "--save", "bass.crossover_hz=60")
    assert "bass.crossover_hz is 60" in try_upmix("preset", "mine").stderr


def test_the_meter_moves_and_gives_the_terminal_back(session):
    session.start_on_speakers()
    frame = upmix("meter")
    assert all(label in frame for label in SURROUND) and "\033" not in frame

    screen, terminal = pty.openpty()
    fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
    modes = termios.tcgetattr(terminal)

    def expect(text):
        shown = bytearray()

        def arrived():
            if select.select([screen], [], [], 0)[0]:
                shown.extend(os.read(screen, 1 << 16))
            return text.encode() in shown

        wait_for(arrived, f"{text!r} on the screen")

    def start_meter():
        return subprocess.Popen([os.environ["UPMIX"], "meter"], stdin=terminal, stdout=terminal,
                                env=os.environ | {"TERM": "xterm", "LC_ALL": "C.UTF-8"})

    def expect_end(meter):
        expect("\033[?25h")  # The cursor is back.
        assert meter.wait(PATIENCE_S) == 0 and termios.tcgetattr(terminal) == modes

    meter = start_meter()
    expect("silent")
    session.play_tone()
    expect("█")
    os.write(screen, b"q")
    expect_end(meter)

    meter = start_meter()
    expect("█")
    meter.send_signal(signal.SIGINT)
    expect_end(meter)
