"""Drives the daemon and PipeWire's own tools inside `scripts/private-session`."""

import json
import os
import re
import signal
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeVar

import audio
from audio import Audio

ROOT = Path(__file__).resolve().parents[2]
BUS_NAME = "org.upmixd.Upmix1"
BUS_OBJECT = (BUS_NAME, "/org/upmixd/Upmix1")

STEREO = ("FL", "FR")
SURROUND = ("FL", "FR", "FC", "LFE", "RL", "RR")
SURROUND_SIDE = ("FL", "FR", "FC", "LFE", "SL", "SR")
SURROUND_71 = (*SURROUND, "SL", "SR")
SURROUND_714 = (*SURROUND_71, "TFL", "TFR", "TRL", "TRR")

# Only a failing test waits this long.
PATIENCE_S = 20
# The exit status, to meson.
SKIPPED = 77

T = TypeVar("T")
Word = str | int | Path


def wait_for(condition: Callable[[], T | None], what: str) -> T:
    deadline = time.monotonic() + PATIENCE_S
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.02)
    return result


def attempt(*command: Word) -> subprocess.CompletedProcess[str]:
    words = [str(word) for word in command]
    return subprocess.run(words, capture_output=True, text=True, timeout=60, check=False)


def run(*command: Word) -> str:
    result = attempt(*command)
    assert result.returncode == 0, f"{command}: {result.stderr}"
    return result.stdout


def manage(*arguments: Word) -> None:
    run(ROOT / "scripts/private-session", *arguments)


def graph(kind: str) -> list[dict[str, Any]]:
    # An object that goes while pw-dump runs adds a document, which may come before the main one.
    text = run("pw-dump")
    objects = {}
    while text := text.lstrip():
        document, end = json.JSONDecoder().raw_decode(text)
        objects.update((item["id"], item) for item in document)
        text = text[end:]
    return [item for item in objects.values() if item.get("type", "").endswith(f":{kind}")]


def node(name: str) -> dict[str, Any] | None:
    return next((n for n in graph("Node") if n["info"]["props"].get("node.name") == name), None)


def node_id(name: str) -> int:
    return int(wait_for(lambda: node(name), f"the node {name}")["id"])


def ports(name: str) -> list[str]:
    lines = run("pw-link", "--input", "--output").splitlines()
    return [line.partition(":")[2] for line in lines if line.startswith(f"{name}:")]


def links() -> set[tuple[str, str]]:
    found, port = set(), ""
    for line in run("pw-link", "--links").splitlines():
        if not line.startswith(" "):
            port = line
        elif line.startswith("  |-> "):
            found.add((port, line.removeprefix("  |-> ")))
    return found


def destinations(name: str) -> set[str]:
    """The nodes that this one plays into."""
    return {to.partition(":")[0] for source, to in links() if source.startswith(f"{name}:")}


def wait_for_route(source: str, sink: str) -> None:
    wait_for(lambda: destinations(source) == {sink}, f"{source} to play to {sink} alone")


def is_upmixed(name: str) -> bool:
    """Whether this node plays into any of the daemon's sinks."""
    return {sink.partition(".")[0] for sink in destinations(name)} == {"upmix"}


def has_smart_filters() -> bool:
    return " 0.4." not in run("wireplumber", "--version")


def need_wireplumber_0_5() -> None:
    if not has_smart_filters():
        sys.exit(SKIPPED)


def has_routing_script() -> bool:
    return "upmixd.routing" in run("pw-cli", "list-objects", "Metadata")


def restart_session_manager() -> None:
    manage("--kill", "wireplumber")
    wait_for(lambda: not status().get("Target"), "the daemon to miss the session manager")
    manage("--start", "wireplumber")


def volume(sink: str) -> float:
    """Linear, of the loudest channel."""
    found = re.findall(r"(\d+) /", run("pactl", "get-sink-volume", sink))
    return (max(map(int, found)) / 65536) ** 3


def set_volume(sink: str, level: float) -> None:
    def takes() -> bool:
        # PipeWire 0.3.65 drops a request now and then, when pactl exits too soon after it.
        attempt("pactl", "set-sink-volume", sink, f"{level:.6f}")
        return abs(volume(sink) / level - 1) < 0.01

    wait_for(takes, f"the volume of {sink}")


def wait_for_volume(sink: str, level: float) -> None:
    wait_for(lambda: node(sink) and abs(volume(sink) / level - 1) < 0.01, f"{sink} at {level}")


def link(source: str, destination: str) -> None:
    wait_for(lambda: attempt("pw-link", source, destination).returncode == 0, f"{source} to link")


def default_sink() -> str:
    return run("pactl", "get-default-sink").strip()


def set_default_sink(name: str) -> None:
    run("wpctl", "set-default", node_id(name))
    wait_for(lambda: default_sink() == name, f"{name} to be the default")


def set_clock(key: str, value: int) -> None:
    run("pw-metadata", "--name", "settings", 0, f"clock.force-{key}", value)


def call(method: str, *arguments: Word) -> Any:
    """The first value that one of the daemon's methods returns."""
    reply = run("busctl", "--user", "--json=short", "--", "call", *BUS_OBJECT, BUS_NAME, method,
                *arguments)
    return json.loads(reply)["data"][0] if reply.strip() else None


def owner_of(name: str) -> int | None:
    """The process that has this name on the bus."""
    reply = attempt("busctl", "--user", "call", "org.freedesktop.DBus", "/", "org.freedesktop.DBus",
                    "GetConnectionUnixProcessID", "s", name)
    return int(reply.stdout.split()[1]) if reply.returncode == 0 else None


def status() -> dict[str, Any]:
    """The daemon's D-Bus properties; empty while it does not answer."""
    reply = attempt("busctl", "--user", "--json=short", "call", *BUS_OBJECT,
                    "org.freedesktop.DBus.Properties", "GetAll", "s", BUS_NAME)
    properties = json.loads(reply.stdout)["data"][0] if reply.returncode == 0 else {}
    return {name: variant["data"] for name, variant in properties.items()}


def wait_for_status(**wanted: object) -> dict[str, Any]:
    def matching() -> dict[str, Any] | None:
        now = status()
        return now if wanted.items() <= now.items() else None

    try:
        return wait_for(matching, f"the status {wanted}")
    except AssertionError as error:
        raise AssertionError(f"{error}; it is {status()}") from None


def upmix(*arguments: Word) -> str:
    return run(os.environ["UPMIX"], *arguments)


def try_upmix(*arguments: Word) -> subprocess.CompletedProcess[str]:
    return attempt(os.environ["UPMIX"], *arguments)


def findings() -> set[str]:
    """Of `upmix doctor`, less two that depend on the machine."""
    result = try_upmix("doctor", "--json")
    found = json.loads(result.stdout)["findings"]
    assert result.returncode == (1 if found else 0) and all(one["remedy"] for one in found)
    return {one["id"] for one in found} - {"real-time", "overload"}


def expect_findings(*wanted: str) -> None:
    wait_for(lambda: findings() == set(wanted), f"the findings {wanted}")


def wait_for_setting(key: str, value: str) -> None:
    wait_for(lambda: upmix("get", key).strip() == value, f"{key} to be {value}")


class Process:
    """A program in the background, whose output goes to a file."""

    def __init__(self, command: Sequence[Word], log: Path, environment: dict[str, str]) -> None:
        self.log = log
        with log.open("w") as file:
            self._child = subprocess.Popen([str(word) for word in command], stdout=file,
                                           stderr=file, env=os.environ | environment)
        self.pid = self._child.pid

    def output(self) -> str:
        return self.log.read_text(errors="replace")

    def wait_for_output(self, text: str) -> None:
        wait_for(lambda: text in self.output(), f'"{text}" in {self.log.name}')

    def is_running(self) -> bool:
        return self._child.poll() is None

    def send(self, number: signal.Signals) -> None:
        self._child.send_signal(number)

    def wait(self) -> int:
        return self._child.wait(PATIENCE_S)

    def stop(self, number: signal.Signals = signal.SIGTERM) -> int:
        self.send(number)
        return self.wait()

    def resident_mib(self) -> float:
        return self._count(Path(f"/proc/{self.pid}/status"), "VmRSS:") / 1024

    def anonymous_mib(self) -> float:
        return self._count(Path(f"/proc/{self.pid}/status"), "RssAnon:") / 1024

    def descriptors(self) -> int:
        return len(os.listdir(f"/proc/{self.pid}/fd"))

    def children(self) -> list[int]:
        return [int(pid) for pid in attempt("pgrep", "--parent", self.pid).stdout.split()]

    def wake_ups(self) -> int:
        threads = Path(f"/proc/{self.pid}/task").glob("*/status")
        return sum(self._count(thread, "voluntary_ctxt_switches:") for thread in threads)

    @staticmethod
    def _count(file: Path, label: str) -> int:
        words = file.read_text().split()
        return int(words[words.index(label) + 1])


class Recording:
    def __init__(self, path: Path, positions: Sequence[str], recorder: Process) -> None:
        self._path = path
        self._positions = positions
        self.recorder = recorder

    def so_far(self) -> Audio:
        return audio.read_wav(self._path, self._positions)

    def frames(self) -> int:
        size = self._path.stat().st_size if self._path.exists() else 0
        return size // (4 * len(self._positions))

    def next(self, seconds: float) -> Audio:
        """Waits until this much more has been recorded, and returns it."""
        frames = round(seconds * audio.RATE)
        end = self.frames() + frames + 100  # The header counts as some frames.
        wait_for(lambda: self.frames() >= end, "the recording to grow")
        return {position: signal[-frames:] for position, signal in self.so_far().items()}

    def wait_until(self, condition: Callable[[Audio], object], what: str) -> Audio:
        """Returns the first tenth of a second that meets the condition."""
        return wait_for(lambda: (latest if condition(latest := self.next(0.1)) else None), what)

    def wait_for_speakers(self, positions: Sequence[str]) -> Audio:
        return self.wait_until(lambda now: audio.sounding(now) == set(positions),
                               f"sound on {positions} alone")


class Session:
    """Owns the programs that a test starts, and stops them afterwards."""

    def __init__(self) -> None:
        self.folder = Path(os.environ["UPMIX_SESSION"])
        self.config = Path(os.environ["XDG_CONFIG_HOME"]) / "upmixd/upmixd.conf"
        self._devices: dict[str, Sequence[str]] = {}
        self._processes: list[Process] = []
        self._daemons: list[Process] = []
        self._files = 0

    def __enter__(self) -> "Session":
        return self

    def __exit__(self, failure: type[BaseException] | None, *details: object) -> None:
        """Every daemon must end cleanly too, which brings a sanitizer's findings to light."""
        try:
            if failure and not issubclass(failure, SystemExit):
                self.describe()
            statuses = [daemon.stop() for daemon in self._daemons]
        finally:
            for process in self._processes:
                process.stop(signal.SIGKILL)
            for daemon in self._daemons:
                print(daemon.output(), end="")
        assert not any(statuses), f"a daemon's exit status is in {statuses}"

    def describe(self) -> None:
        """Prints what it takes to find the cause of a failure that may not happen again."""
        print(attempt("pw-metadata").stdout)
        if attempt("pw-cli", "info", 0).returncode == 0:
            print(Counter((start.partition(":")[0], end.partition(":")[0])
                          for start, end in links()))
            for item in graph("Node"):
                properties = item["info"]["props"]
                print(item["id"], properties.get("node.name"), item["info"]["state"], "serial",
                      properties.get("object.serial"))
        others = [process for process in self._processes if process not in self._daemons]
        ended = [process.log for process in others if not process.is_running()]
        for log in (*self.folder.glob("*.log"), *(process.log for process in others)):
            print(f"{log.name}{', which has ended' if log in ended else ''}:",
                  *log.read_text(errors="replace").splitlines()[-6:], sep="\n    ")

    def new_file(self, suffix: str) -> Path:
        self._files += 1
        return self.folder / f"{self._files}-{suffix}"

    def spawn(self, *command: Word, **environment: str) -> Process:
        process = Process(command, self.new_file(f"{Path(str(command[0])).name}.txt"), environment)
        self._processes = [*filter(Process.is_running, self._processes), process]
        return process

    def spawn_daemon(self, *settings: str, **environment: str) -> Process:
        options = [word if word.startswith("--") else f"--set={word}" for word in settings]
        self._daemons.append(self.spawn(os.environ["UPMIXD"], *options, **environment))
        return self._daemons[-1]

    def start_daemon(self, *settings: str, **environment: str) -> Process:
        daemon = self.spawn_daemon(*settings, **environment)
        wait_for(status, "the daemon to answer")
        return daemon

    def start_on_speakers(self, *settings: str, positions: Sequence[str] = SURROUND) -> Process:
        """Starts the daemon in front of a device called `speakers`."""
        self.plug("speakers", positions)
        daemon = self.start_daemon(*settings)
        wait_for_status(Target="speakers")
        return daemon

    def set_up(self, *settings: str, positions: Sequence[str] = SURROUND,
               log_in: bool = True) -> Process:
        """As `start_on_speakers`, and sends every app through the daemon. WirePlumber 0.5 loads the
        routing script only when the user next logs in."""
        daemon = self.start_on_speakers(*settings, positions=positions)
        upmix("setup", "--yes")
        if log_in and has_smart_filters():
            restart_session_manager()
        wait_for_status(Target="speakers")
        return daemon

    def crash(self, daemon: Process) -> None:
        daemon.stop(signal.SIGKILL)
        self._daemons.remove(daemon)
        wait_for(lambda: node("upmix") is None, "the sink to go")

    def daemon_logs(self) -> str:
        return "".join(log.read_text(errors="replace") for log in self._logs())

    def clear_daemon_logs(self) -> None:
        """They are printed at the end, and of interest only after a failure."""
        for log in self._logs():
            log.write_text("")

    def _logs(self) -> list[Path]:
        return list(self.folder.glob("*-upmixd.txt"))

    def start_filter(self, properties: str = "filter.smart=true") -> Process:
        """Another program's stereo filter, with the sink `eq`."""
        process = self.spawn("pw-loopback", "--channel-map=[ FL FR ]",
                             f"--capture-props=media.class=Audio/Sink node.name=eq {properties}",
                             "--playback-props=node.name=eq.output node.passive=true")
        wait_for(lambda: destinations("eq.output"), "the filter to be linked")
        return process

    def plug(self, name: str, positions: Sequence[str] = SURROUND, priority: int = 1000) -> None:
        manage("--plug", name, ",".join(positions), priority)
        self._devices[name] = positions

    def write_config(self, text: str) -> None:
        self.config.parent.mkdir(parents=True, exist_ok=True)
        self.config.write_text(text)

    def wav(self, sound: Audio, repeats: int = 1) -> Path:
        return audio.write_wav(self.new_file("in.wav"), sound, repeats)

    def play(self, file: Path, target: str = "upmix", name: str = "player") -> Process:
        """The target "0" links to nothing, and "auto" to the default."""
        properties = f"{{ node.name = {name} application.name = {name} }}"
        aim = [] if target == "auto" else ["--target", target]
        return self.spawn("pw-play", *aim, "--properties", properties, file)

    def loop(self, sound: Audio, target: str = "upmix", name: str = "player") -> Process:
        """Plays for longer than any test takes."""
        repeats = 60 * audio.RATE // len(next(iter(sound.values())))
        return self.play(self.wav(sound, repeats), target, name)

    def play_scene(self, target: str = "upmix", name: str = "player") -> Process:
        return self.loop(audio.scene(0.5), target, name)

    def play_pulse(self, sound: Audio, name: str = "player", *options: str) -> Process:
        """As `loop`, from a PulseAudio app."""
        repeats = 60 * audio.RATE // len(next(iter(sound.values())))
        return self.spawn("paplay", "--latency-msec=500", f"--client-name={name}",
                          f"--property=node.name={name}", *options, self.wav(sound, repeats))

    def play_tone(self, amplitude: float = 0.1) -> Process:
        """A steady one, in the centre."""
        return self.loop(dict.fromkeys(STEREO, audio.tone(0.1, amplitude)))

    def set_device_volume(self, device: str, level: float) -> None:
        # On PipeWire 1.4 a null sink reports no new volume until it has run.
        assert self.play(self.wav({"FC": audio.silence(0.2)}), device, "primer").wait() == 0
        set_volume(device, level)

    def record(self, device: str = "speakers", passive: bool = False) -> Recording:
        """Records what a device plays."""
        positions = self._devices[device]
        name = f"{device}-recorder-{self._files}"
        recording = self._record(device, positions, name, passive)
        wait_for(lambda: sum(to.startswith(f"{name}:") for _, to in links()) == len(positions),
                 "the recorder's links")
        return recording

    def record_ports(self, sources: dict[str, str]) -> Recording:
        """Records any output ports, each under a position's name."""
        recording = self._record("0", list(sources), "recorder")
        for position, source in sources.items():
            link(source, f"recorder:input_{position}")
        return recording

    def _record(self, target: str, positions: Sequence[str], name: str,
                passive: bool = False) -> Recording:
        path = self.new_file("out.wav")
        properties = (f"{{ node.name={name} stream.capture.sink=true node.dont-reconnect=true "
                      f"node.passive={str(passive).lower()} }}")
        recorder = self.spawn("pw-record", "--target", target, "--properties", properties,
                              "--format", "f32", "--rate", audio.RATE, "--channels", len(positions),
                              "--channel-map", ",".join(positions), path)
        return Recording(path, positions, recorder)
