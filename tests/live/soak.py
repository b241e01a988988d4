"""The body of `scripts/soak`, which runs it inside a private session.

Chromium, mpv with a 5.1 film and an OpenAL game each play a tone of their own, 30 dB down by
`output.gain_db`. So an app that gets past the upmixer is a burst.
"""

import json
import os
import random
import re
import signal
import sys
import time
from collections import defaultdict
from pathlib import Path

import numpy

import audio
from session import (STEREO, SURROUND, Session, attempt, graph, has_smart_filters, links, manage,
                     node_id, run, set_clock, status, try_upmix, upmix, wait_for, wait_for_status)
from soak_listener import WINDOW, Listener, levels_db, sum_db

TONES = {"browser": 600, "film": 1000, "game": 1500}
ATTENUATION_DB = -30
LONGEST_SILENCE_S = 3
LARGEST_RISE_DB = 6
RATES = (44_100, 48_000, 96_000)
QUANTA = (512, 1024, 2048, 4096)
FIRST_QUANTUM = int(os.environ.get("UPMIX_QUANTUM", 1024))


class Apps:
    """Each is started again when its server has been, as its user would."""

    def __init__(self, session):
        self.session = session
        self.running = {}
        # In opposite phase, which only an upmix sends behind.
        tone = audio.tone(1, hz=TONES["browser"])
        song = session.wav({"FL": tone, "FR": [-x for x in tone]}, 60)
        self.page = session.new_file("page.html")
        self.page.write_text(f'<audio src="{song.name}" autoplay loop></audio>')
        self.film = session.new_file("film.mkv")
        sound = dict.fromkeys(SURROUND, audio.silence(1)) | {"FC": audio.tone(1, hz=TONES["film"])}
        run("ffmpeg", "-f", "lavfi", "-i", "color=size=64x36:rate=1", "-i", session.wav(sound, 60),
            "-t", 60, "-c:v", "mpeg4", "-c:a", "ac3", self.film)

    def start(self, *names):
        commands = {
            "browser": ["chromium", "--headless", "--disable-gpu", "--disable-quic",
                        "--no-first-run", "--disable-background-networking", "--disable-sync",
                        "--disable-component-update", "--remote-debugging-port=0",
                        "--host-resolver-rules=MAP * ~NOTFOUND",
                        "--autoplay-policy=no-user-gesture-required",
                        f"--user-data-dir={self.session.folder}/browser",
                        *(["--no-sandbox"] if os.geteuid() == 0 else []), self.page],
            "film": ["mpv", "--really-quiet", "--vo=null", "--loop", self.film],
            "game": [sys.executable, "-B", Path(__file__).with_name("openal_game.py"),
                     TONES["game"]]}
        for name in names:
            self.running[name] = self.session.spawn(*commands[name])

    def stop(self, *names):
        for name in set(names) & set(self.running):
            self.running.pop(name).stop(signal.SIGTERM if name == "browser" else signal.SIGKILL)

    @staticmethod
    def press_play():
        """From 0.5.11, WirePlumber pauses the browser when another program's sink goes."""
        time.sleep(0.3)
        for name in re.findall(r"org\.mpris\.\S+", run("busctl", "--user", "list")):
            attempt("busctl", "--user", "call", name, "/org/mpris/MediaPlayer2",
                    "org.mpris.MediaPlayer2.Player", "Play")

    def wait_for_streams(self):
        def streams():
            names = {item["info"]["props"].get("node.name", "") for item in graph("Node")
                     if item["info"]["props"].get("media.class") == "Stream/Output/Audio"}
            return names - {"upmix.output", "eq.output", "alert", "call"}

        wait_for(lambda: len(streams()) == len(TONES), "each app's stream")


class Desktop:
    """Each method that is named in `EVENTS` returns when sound could be heard again."""

    def __init__(self, session, generator):
        self.session = session
        self.generator = generator
        session.write_config(f"output.gain_db = {ATTENUATION_DB};\n")
        self.daemon = session.set_up()
        self.listener = Listener(session, TONES)
        self.listener.attach("speakers")
        self.apps = Apps(session)
        self.apps.start(*TONES)
        self.filter = None
        self.quantum = FIRST_QUANTUM
        self.alert = session.wav({"FC": audio.tone(0.1, 0.03, hz=3000)})
        self.speech = session.wav({"FC": audio.tone(0.1, 0.03, hz=2000)}, 10)
        self.listener.wait_for_all()

    def stop_or_kill(self, *services):
        manage(self.generator.choice(("--stop", "--kill")), *services)

    def wireplumber_restarts(self):
        self.stop_or_kill("wireplumber")
        wait_for_status(Target="")
        manage("--start", "wireplumber")
        wait_for(lambda: status()["Target"], "the output")

    def pipewire_pulse_restarts(self):
        self.stop_or_kill("pulse")
        self.apps.stop("browser")
        manage("--start", "pulse")
        self.apps.start("browser")
        self.apps.wait_for_streams()

    def pipewire_restarts(self):
        self.stop_or_kill("pipewire", "wireplumber", "pulse")
        self.apps.stop(*TONES)
        if self.filter:
            self.filter.stop()
            self.filter = None
        manage("--start", "pipewire", "wireplumber", "pulse")
        self.quantum = FIRST_QUANTUM
        self.session.plug("speakers")
        self.listener.attach("speakers")
        self.apps.start(*TONES)
        self.apps.wait_for_streams()

    def the_daemon_restarts(self):
        if self.generator.random() < 0.5:
            assert self.daemon.stop() == 0
        else:
            self.session.crash(self.daemon)
            time.sleep(1)  # As systemd waits.
        self.daemon = self.session.start_daemon()

    def rate_and_quantum_change(self):
        """The quantum is always a new one. pipewire-pulse enlarges an app's buffer only then, so a
        lower rate alone starves the browser, with or without the upmixer."""
        self.quantum = self.generator.choice([size for size in QUANTA if size != self.quantum])
        set_clock("rate", self.generator.choice(RATES))
        set_clock("quantum", self.quantum)

    def a_filter_starts_or_stops(self):
        if self.filter:
            self.filter.stop()
            self.filter = None
            self.apps.press_play()
        else:
            self.filter = self.session.start_filter()

    def a_recorder_starts_and_stops(self):
        file = self.session.new_file("capture.raw")
        recorder = self.session.spawn("parec", "--device=@DEFAULT_MONITOR@", "--format=float32le",
                                      f"--rate={audio.RATE}", "--latency-msec=100", "--raw", file)

        def hears_all():
            samples = numpy.fromfile(file, "float32") if file.exists() else ()
            if len(samples) < 2 * WINDOW:
                return False
            frames = samples[:len(samples) // 2 * 2].reshape(-1, 2)[-WINDOW:]
            return all(sum_db(levels) > self.listener.floors_db[name]
                       for name, levels in levels_db(frames, TONES).items())

        wait_for(hears_all, "a recorder of the default monitor to hear every app")
        recorder.stop()
        file.unlink()

    def a_headset_is_chosen_and_left(self):
        self.session.plug("headset", STEREO)
        for device in ("headset", "speakers"):
            run("wpctl", "set-default", node_id(device))
            wait_for_status(Target=upmix("get", "output.target").strip() or device)
        # WirePlumber would rightly pause the browser if it still took the headset to be in use.
        time.sleep(0.5)
        manage("--unplug", "headset")

    def a_link_is_removed(self):
        ours = sorted(pair for pair in links() if pair[0].startswith("upmix.output:"))
        run("pw-link", "--disconnect", *self.generator.choice(ours))

    def an_alert_plays(self):
        role = self.generator.choice(("Music", "Notification"))
        assert self.session.spawn("pw-play", f"--media-role={role}",
                                  "--properties={ node.name = alert }", self.alert).wait() == 0

    def a_call_is_made(self):
        caller = self.session.spawn("paplay", "--property=media.role=phone", "--latency-msec=500",
                                    "--property=node.name=call", self.speech)
        assert caller.wait() == 0

    def an_app_changes_its_preset(self):
        app = self.generator.choice([one for one in json.loads(upmix("status", "--json"))["apps"]
                                     if one["id"]])
        preset = self.generator.choice(("", "", "film", "music", "dialogue", "party"))
        upmix("route", app["name"], f"--preset={preset}" if preset else "--no-preset")

    def the_preset_changes(self):
        upmix("preset", self.generator.choice(("auto", "film", "music", "dialogue", "party")))

    def a_setting_changes(self):
        upmix("set", self.generator.choice((
            "input.layout=auto", "input.layout=auto", "input.layout=5.1", "input.layout=7.1",
            "input.layout=2.0", "latency=low", "latency=normal", "latency=high",
            "output.layout=4.0", "output.layout=auto", "output.keep_alive=true",
            "output.keep_alive=false", "output.target=speakers", "output.target=", "plain=true",
            "plain=false")))


# With how often each is drawn.
EVENTS = {
    Desktop.wireplumber_restarts: 3, Desktop.pipewire_pulse_restarts: 1,
    Desktop.pipewire_restarts: 1, Desktop.the_daemon_restarts: 2,
    Desktop.rate_and_quantum_change: 5, Desktop.a_filter_starts_or_stops: 3,
    Desktop.a_recorder_starts_and_stops: 2, Desktop.a_headset_is_chosen_and_left: 2,
    Desktop.a_link_is_removed: 1, Desktop.an_alert_plays: 2, Desktop.the_preset_changes: 3,
    Desktop.a_setting_changes: 5, Desktop.a_call_is_made: 3, Desktop.an_app_changes_its_preset: 4}


def check_surround(listener):
    def places():
        return {name: SURROUND[numpy.argmax(levels)] for name, levels in listener.latest.items()}

    wait_for(lambda: places()["browser"] in ("RL", "RR") and places()["film"] == "FC"
             and places()["game"] == "RR", "each app on its speakers")


def describe_failure(desktop):
    print(try_upmix("status").stdout)
    for name, heard in desktop.listener.last_heard.items():
        print(f"{name} was last heard {time.monotonic() - heard:.1f} s ago")
    desktop.session.describe()


def soak(desktop, minutes):
    """Returns the faults."""
    listener = desktop.listener
    check_surround(listener)
    desktop.a_recorder_starts_and_stops()
    _, usual_db = listener.take_figures()
    listener.floors_db = {name: sum_db(levels) - 30 for name, levels in listener.latest.items()}

    results, history, faults = defaultdict(list), [], []
    end = time.monotonic() + 60 * minutes
    while time.monotonic() < end:
        event, = desktop.generator.choices(list(EVENTS), list(EVENTS.values()))
        name = event.__name__.replace("_", " ")
        history.append(f"{time.strftime('%T')} {name}")
        try:
            event(desktop)
            listener.start_timing()
            time.sleep(desktop.generator.uniform(0.5, 2.5))
            assert listener.hears_all_within(LONGEST_SILENCE_S), "an app is not heard"
        except AssertionError as error:
            faults.append(f"{name}: {error}")
            print("FAULT", faults[-1], *history[-6:], sep="\n")
            describe_failure(desktop)
            desktop.pipewire_restarts()
            listener.wait_for_all()
            listener.take_figures()
            continue
        silence_s, loudest_db = listener.take_figures()
        results[name].append((silence_s, loudest_db - usual_db))
        if silence_s > LONGEST_SILENCE_S or loudest_db - usual_db > LARGEST_RISE_DB:
            faults.append(f"{name}: {silence_s:.1f} s of silence, {loudest_db - usual_db:+.1f} dB")
            print("FAULT", faults[-1], "after", history[-3:], flush=True)

    print(f"{'event':30} times  silence s: median  longest  loudest dB")
    for name, figures in sorted(results.items()):
        silences, rises = zip(*figures)
        print(f"{name:30} {len(figures):5} {numpy.median(silences):18.2f} {max(silences):8.2f} "
              f"{max(rises):+11.1f}")
    return faults


def main(minutes, seed):
    if not has_smart_filters():
        sys.exit("soak: it needs WirePlumber 0.5; `scripts/soak --settings` does not")
    with Session() as session:
        desktop = Desktop(session, random.Random(seed))
        faults = soak(desktop, minutes)
        desktop.apps.stop(*TONES)
        remedies = [line for line in session.daemon_logs().splitlines()
                    if line.endswith(("again", "the streams", "the output", "the device"))
                    and ";" in line]
        session.clear_daemon_logs()
    for remedy in sorted(set(remedies)):
        print(remedies.count(remedy), "times:", remedy)
    if faults:
        sys.exit(f"soak: failed, {len(faults)} times")
    print("soak: passed")


if __name__ == "__main__":
    main(int(sys.argv[1]), int(os.environ.get("UPMIX_SEED", 1)))
