"""A new user's first hour, on a booted Debian 13 with ALSA cards. `scripts/test-guest` runs it.

Each step builds on the one before. What reaches a Loopback card is recorded from its other side.
"""

import json
import os
import signal
import statistics
import subprocess
import sys
import tempfile
import time
import traceback
from array import array
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import audio
import session
from session import (STEREO, SURROUND, attempt, default_sink, is_upmixed, run, set_clock,
                     set_default_sink, set_volume, status, try_upmix, upmix, volume, wait_for,
                     wait_for_status)
from test_bitstream import NOT_AUDIO, PREAMBLE, Receiver

ALSA_ORDER = ("FL", "FR", "RL", "RR", "FC", "LFE")
# An emulated processor is some hundred times slower at this, and keeps up only at a low rate.
RATE = 16_000
QUANTUM = 1024
STEREO_SINK = "alsa_output.platform-snd_aloop.0.analog-stereo"
SURROUND_SINK = "alsa_output.platform-snd_aloop.0.analog-surround-51"
SECOND_SINK = "alsa_output.platform-snd_aloop.1.analog-stereo"


def service(question):
    return attempt("systemctl", "--user", question, "upmixd").stdout.strip()


def daemon_pid():
    return int(run("systemctl", "--user", "show", "--value", "--property=MainPID", "upmixd"))


def findings():
    return {one["id"] for one in json.loads(try_upmix("doctor", "--json").stdout)["findings"]}


def profiles():
    cards = json.loads(run("pactl", "--format=json", "list", "cards"))
    return {card["name"]: card["active_profile"] for card in cards}


def record(card="Loopback", positions=ALSA_ORDER, seconds=1, kept_s=0.1):
    """The end of a new recording. It fails if the card is reopened meanwhile."""
    with tempfile.TemporaryDirectory() as folder:
        # The card takes one layout of samples on both sides, and PipeWire's is planar.
        if attempt("arecord", "--separate-channels", "-D", f"hw:{card},1", "-t", "raw", "-f",
                   "S32_LE", "-r", RATE, "-c", len(positions), "-d", seconds,
                   f"{folder}/channel").returncode != 0:
            return None
        files = {name: Path(f"{folder}/channel.{i}") for i, name in enumerate(positions)}
        kept = round(kept_s * RATE)
        return {name: [x / 2 ** 31 for x in array("i", file.read_bytes())[-kept:]]
                for name, file in files.items()}


def tone_db(recorded, hz):
    return audio.tone_db(recorded, hz * audio.RATE // RATE)


def usual_period(tone):
    """In frames: the median over runs of 50 cycles, which a dropped block does not move."""
    rises = [n + a / (a - b) for n, (a, b) in enumerate(zip(tone, tone[1:])) if a < 0 <= b]
    return statistics.median((end - start) / 50 for start, end in zip(rises, rises[50:]))


def wait_to_hear(condition, what):
    """From the upmix itself, and not from what stands in for it in an overload."""
    def is_heard():
        before, now, after = status(), record(), status()
        return not (before["Overloaded"] or after["Overloaded"]) and now and condition(now)

    wait_for_status(State="playing")
    wait_for(is_heard, what)
    print(f"heard {what} at a load of {status()['Load']:.0%}")


class Desktop:
    def __init__(self, folder):
        self.folder = folder
        self.player = None
        self.before = {}

    def play(self, sound):
        self.stop_playing()
        file = audio.write_wav(self.folder / "sound.wav", sound,
                               150 * audio.RATE // len(next(iter(sound.values()))))
        self.player = subprocess.Popen(["pw-play", "--properties={ node.name = player }", file])

    def stop_playing(self):
        if self.player:
            self.player.terminate()
            self.player.wait()

    def step_a_command_starts_the_daemon_which_moves_nothing(self):
        set_clock("rate", RATE)
        set_clock("quantum", QUANTUM)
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
        wait_to_hear(lambda now: all(abs(tone_db(now[name], hz) + 23) < 0.5
                                     for name, hz in tones.items()), "each tone on its speaker")

    def step_the_volume_keys_act_once(self):
        run("wpctl", "set-volume", "@DEFAULT_AUDIO_SINK@", "50%")
        wait_to_hear(lambda now: abs(tone_db(now["FL"], 500) + 41.1) < 0.5, "18 dB less")

    def step_systemd_restarts_a_crashed_daemon_and_the_app_returns(self):
        crashed = daemon_pid()
        os.kill(crashed, signal.SIGKILL)
        wait_for(lambda: daemon_pid() not in (0, crashed) and is_upmixed("player"), "the return")
        wait_for_status(State="playing", Target=SURROUND_SINK)
        assert abs(volume(SURROUND_SINK) - 0.125) < 0.002

    def step_mono_reaches_the_centre(self):
        set_volume(SURROUND_SINK, 1)
        self.play({"FC": audio.tone(0.1, hz=1000)})
        wait_to_hear(lambda now: audio.sounding(now, -60) == {"FC"}, "the centre alone")

    def step_a_second_card_plays_the_rear_at_the_first_ones_pace(self):
        """With its clock 0.5% slow, it must get 0.5% fewer frames for each cycle of a tone."""
        set_volume(SECOND_SINK, 1)
        run("amixer", "-c", "Loopback_1", "cset",
            "iface=PCM,name=PCM Rate Shift 100000,device=1", 100_500)
        upmix("set", f"speakers.rl.device={SECOND_SINK}", f"speakers.rr.device={SECOND_SINK}")
        self.play({name: audio.tone(0.1, 0.1 * (name in ("FL", "RL")), 500) for name in SURROUND})
        wait_to_hear(lambda now: audio.sounding(now, -60) == {"FL"}, "RL to leave the first card")
        with ThreadPoolExecutor() as pool:
            recordings = [pool.submit(record, card, positions, 30, 15)
                          for card, positions in (("Loopback", ALSA_ORDER), ("Loopback_1", STEREO))]
            front, rear = (usual_period(recording.result()["FL"]) for recording in recordings)
        print(f"the second card got {1 - rear / front:.3%} fewer frames")
        upmix("unset")
        # PipeWire steers the rate about the true one, as it holds the card's buffer steady.
        assert abs(front / rear - 1.005) < 0.001

    def step_stereo_plays_in_5_1(self):
        self.play(audio.scene(0.5))
        wait_to_hear(lambda now: audio.sounding(now) == set(SURROUND), "all six speakers")
        assert not findings() - {"overload"}

    def step_the_daemon_outlives_an_overload(self):
        pid = daemon_pid()
        # Headphones would be heavier, but under emulation their engine is too slow to build.
        upmix("set", "latency=high")
        set_clock("rate", 192000)
        wait_for(lambda: status().get("Overloaded") or daemon_pid() != pid, "an overload")
        assert "overload" in findings() or not status()["Overloaded"]
        time.sleep(5)
        set_clock("rate", RATE)
        upmix("unset")
        self.play({"FC": audio.tone(0.1, hz=1000)})
        time.sleep(30)  # The wait before the next try has grown.
        wait_for_status(Overloaded=False, State="playing", Layout="5.1")
        assert daemon_pid() == pid

    def step_the_encoder_runs_in_the_units_sandbox(self):
        pid = daemon_pid()
        receiver = Receiver(self)
        set_clock("rate", audio.RATE)
        upmix("set", "output.target=receiver", "output.codec=ac3")
        wait_for(lambda: PREAMBLE in receiver.received(NOT_AUDIO), "a burst")
        upmix("unset")
        run("pw-cli", "destroy", "receiver")
        set_clock("rate", RATE)
        wait_for_status(Target=SURROUND_SINK, Codec="pcm")
        assert daemon_pid() == pid

    def step_undo_restores_what_was_there(self):
        self.stop_playing()
        print(upmix("setup", "--undo"), end="")
        assert (service("is-enabled"), service("is-active")) == ("disabled", "inactive")
        assert (profiles(), default_sink()) == (self.before["profiles"], STEREO_SINK)
        assert not (Path.home() / ".config/upmixd/upmixd.conf").exists()


def main():
    os.environ["UPMIX"] = "upmix"
    session.PATIENCE_S = 40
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
