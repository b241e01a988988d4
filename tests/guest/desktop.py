"""A new user's first hour, on a booted Debian 13 with ALSA cards. `scripts/test-guest` runs it.

Each step builds on the one before. What reaches the Loopback card is recorded from its other side.
"""

import json
import os
import signal
import subprocess
import sys
import tempfile
import time
import traceback
from array import array
from pathlib import Path

import audio
import session
from session import (SURROUND, attempt, default_sink, is_upmixed, run, set_clock, set_default_sink,
                     set_volume, status, try_upmix, upmix, volume, wait_for, wait_for_status)

ALSA_ORDER = ("FL", "FR", "RL", "RR", "FC", "LFE")
LARGE_QUANTUM = 4096  # An emulated processor is slow.
STEREO_SINK = "alsa_output.platform-snd_aloop.0.analog-stereo"
SURROUND_SINK = "alsa_output.platform-snd_aloop.0.analog-surround-51"


def service(question):
    return attempt("systemctl", "--user", question, "upmixd").stdout.strip()


def daemon_pid():
    return int(run("systemctl", "--user", "show", "--value", "--property=MainPID", "upmixd"))


def findings():
    return {one["id"] for one in json.loads(try_upmix("doctor", "--json").stdout)["findings"]}


def profiles():
    cards = json.loads(run("pactl", "--format=json", "list", "cards"))
    return {card["name"]: card["active_profile"] for card in cards}


def record():
    """The last tenth of a second of a new recording. It fails if the card is reopened meanwhile."""
    raw = subprocess.run(["arecord", "-q", "-D", "hw:Loopback,1", "-t", "raw", "-f", "S32_LE",
                          "-r", "48000", "-c", "6", "-B", "1000000", "-d", "1"],
                         capture_output=True, check=False)
    if raw.returncode != 0:
        print(raw.stderr.decode(), end="")
        return None
    samples = array("i", raw.stdout)[-6 * 4800:]
    return {name: [x / 2 ** 31 for x in samples[i::6]] for i, name in enumerate(ALSA_ORDER)}


def wait_to_hear(condition, what):
    wait_for_status(State="playing")
    return wait_for(lambda: (now if (now := record()) and condition(now) else None), what)


class Desktop:
    def __init__(self, folder):
        self.folder = folder
        self.player = None
        self.before = {}

    def play(self, sound):
        self.stop_playing()
        file = audio.write_wav(self.folder / "sound.wav", sound,
                               200 * audio.RATE // len(next(iter(sound.values()))))
        self.player = subprocess.Popen(["pw-play", "--properties={ node.name = player }", file])

    def stop_playing(self):
        if self.player:
            self.player.terminate()
            self.player.wait()

    def step_a_command_starts_the_daemon_which_moves_nothing(self):
        set_clock("quantum", LARGE_QUANTUM)
        set_default_sink(STEREO_SINK)
        self.before = {"profiles": profiles(), "volume": volume(STEREO_SINK)}
        assert (service("is-enabled"), service("is-active")) == ("disabled", "inactive")
        upmix("status")
        assert service("is-active") == "active" and default_sink() == STEREO_SINK
        wait_for(lambda: findings() >= {"profile", "not-set-up"}, "the doctor's findings")
        run("systemctl", "--user", "stop", "upmixd")

    def step_setup_enables_the_service_and_switches_the_card_at_its_old_volume(self):
        for _ in range(2):
            print(upmix("setup", "--yes"), end="")
            assert (service("is-enabled"), service("is-active")) == ("enabled", "active")
            assert default_sink() == SURROUND_SINK
            assert abs(volume(SURROUND_SINK) / self.before["volume"] - 1) < 0.02
        wait_for_status(Target=SURROUND_SINK, Layout="5.1")
        assert "no speakers" not in run("journalctl", "--user", "--unit=upmixd")

    def step_the_audio_thread_has_real_time_priority(self):
        wait_for_status(RealTime=True)
        assert {"FF", "RR"} & set(run("ps", "-L", "-o", "cls=", "-p", daemon_pid()).split())

    def step_a_film_reaches_each_speaker(self):
        set_volume(SURROUND_SINK, 1)  # Below that, this card turns two channels down twice.
        tones = dict(zip(SURROUND, (500, 600, 800, 80, 1000, 1200)))
        self.play({name: audio.tone(0.1, hz=hz) for name, hz in tones.items()})
        wait_to_hear(lambda now: all(abs(audio.tone_db(now[name], hz) + 23) < 0.5
                                     for name, hz in tones.items()), "each tone on its speaker")

    def step_mono_reaches_the_centre(self):
        self.play({"FC": audio.tone(0.1, hz=1000)})
        wait_to_hear(lambda now: audio.sounding(now, -60) == {"FC"}, "the centre alone")

    def step_stereo_plays_in_5_1(self):
        self.play(audio.scene(0.5))
        wait_to_hear(lambda now: audio.sounding(now) == set(SURROUND), "all six speakers")
        assert not findings() - {"overload"}

    def step_the_volume_keys_act_once(self):
        self.play({"FL": audio.tone(0.1, hz=1000), "FR": audio.silence(0.1)})
        wait_to_hear(lambda now: abs(audio.tone_db(now["FL"], 1000) + 23) < 2, "the tone")
        run("wpctl", "set-volume", "@DEFAULT_AUDIO_SINK@", "50%")
        wait_to_hear(lambda now: abs(audio.tone_db(now["FL"], 1000) + 41) < 2, "18 dB less")

    def step_systemd_restarts_a_crashed_daemon_and_the_app_returns(self):
        crashed = daemon_pid()
        os.kill(crashed, signal.SIGKILL)
        wait_for(lambda: daemon_pid() not in (0, crashed) and is_upmixed("player"), "the return")
        wait_for_status(State="playing", Target=SURROUND_SINK)
        assert abs(volume(SURROUND_SINK) - 0.125) < 0.002

    def step_the_daemon_outlives_an_overload(self):
        pid = daemon_pid()
        upmix("set", "latency=high", "output.layout=headphones")
        set_clock("rate", 192000)
        wait_for(lambda: status().get("Overloaded") or daemon_pid() != pid, "an overload")
        assert "overload" in findings() or not status()["Overloaded"]
        time.sleep(5)
        set_clock("rate", 0)
        upmix("unset")
        wait_for_status(Overloaded=False, State="playing", Layout="5.1")
        assert daemon_pid() == pid

    def step_undo_restores_what_was_there(self):
        self.stop_playing()
        print(upmix("setup", "--undo"), end="")
        assert (service("is-enabled"), service("is-active")) == ("disabled", "inactive")
        assert (profiles(), default_sink()) == (self.before["profiles"], STEREO_SINK)
        assert not (Path.home() / ".config/upmixd/upmixd.conf").exists()


def main():
    os.environ["UPMIX"] = "upmix"
    session.PATIENCE_S = 90
    steps = [name for name in vars(Desktop) if name.startswith("step_")]
    failed = 0
    with tempfile.TemporaryDirectory(dir="/var/tmp") as folder:
        desktop = Desktop(Path(folder))
        for step in steps:
            try:
                getattr(desktop, step)()
                print("ok", step.removeprefix("step_"))
            except (AssertionError, subprocess.SubprocessError):
                failed += 1
                print("FAILED", step.removeprefix("step_"), traceback.format_exc(), status(),
                      sep="\n")
        desktop.stop_playing()
    print(run("journalctl", "--user", "--unit=upmixd", "--output=cat"))
    print(f"{len(steps) - failed} passed, {failed} failed")
    sys.exit(failed > 0)


if __name__ == "__main__":
    main()
