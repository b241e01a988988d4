"""The body of `scripts/soak --settings`, which runs it inside a private session."""

import random
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import audio
from session import (STEREO, SURROUND, SURROUND_71, SURROUND_SIDE, Process, Session, call, manage,
                     status, wait_for, wait_for_status)

RESTARTS = 10
CHANGES_PER_S = 10
DEVICES = {"hdmi": SURROUND, "receiver": SURROUND_SIDE, "cinema": SURROUND_71, "laptop": STEREO}
SERVERS = ("pipewire", "wireplumber", "pulse")
# A change of these interrupts the sound, so they come seldom enough for it to play in between.
RELINKING = ("node.mode", "input.layout", "output.keep_alive", "output.layout")
# The allocator's free lists wander by some pages.
GROWTH_LIMIT_MIB = 1.0


@dataclass
class Sample:
    """Taken after a restart, on the default settings, so that samples compare."""

    resident_mib: float
    anonymous_mib: float
    descriptors: int
    recovery_s: float


def random_changes(generator: random.Random) -> Iterator[tuple[str, str]]:
    settings = {key: call("Describe", "s", key) for key in call("List")}
    while True:
        key, description = generator.choice(list(settings.items()))
        if key in RELINKING and generator.random() < 0.7:
            continue
        if key == "node.mode":
            yield from ((key, "filter"), (key, "sink"))
        elif key == "preset":
            yield key, generator.choice(call("ListPresets"))
        elif key == "output.target":
            yield key, generator.choice(list(DEVICES))
        elif "minimum" in description:
            limits = (description["minimum"]["data"], description["maximum"]["data"])
            yield key, f"{generator.uniform(*limits):.2f}"
        elif "choices" in description:
            yield key, generator.choice(description["choices"]["data"])
        elif description["default"]["type"] == "b":
            yield key, generator.choice(("true", "false"))


class Soak:
    def __init__(self, session: Session) -> None:
        self.session = session
        self.generator = random.Random(1)
        self.long: Path = session.wav(audio.scene(1), repeats=5)
        self.short: Path = session.wav(audio.scene(1))
        self.plug_devices()
        self.daemon: Process = session.start_daemon()
        self.changes = random_changes(self.generator)
        self.change_count = 0
        self.app_count = 0
        self.polls_playing = 0
        self.peak_mib = 0.0
        self.peak_load = 0.0

    def plug_devices(self) -> None:
        for priority, (name, positions) in enumerate(DEVICES.items()):
            self.session.plug(name, positions, 1000 - priority)

    def churn(self, seconds: float) -> None:
        start = time.monotonic()
        for tick in range(round(seconds * CHANGES_PER_S)):
            time.sleep(max(0.0, start + tick / CHANGES_PER_S - time.monotonic()))
            key, value = next(self.changes)
            call("Set", "a{sv}", 1, key, "s", value)
            self.change_count += 1
            if tick % (2 * CHANGES_PER_S) == 0:
                self.start_app()
            if tick % CHANGES_PER_S == 0:
                now = status()
                self.polls_playing += now["State"] == "playing"
                self.peak_load = max(self.peak_load, now["Load"])
                self.peak_mib = max(self.peak_mib, self.daemon.resident_mib())

    def start_app(self) -> None:
        file = self.generator.choice((self.long, self.long, self.short))
        if self.generator.random() < 0.5:
            self.session.play(file)
        else:
            self.session.spawn("paplay", "--device=upmix", file)
        self.app_count += 1

    def restart_server(self) -> Sample:
        manage("--kill", *SERVERS)
        wait_for_status(State="no-server")
        call("Unset", "as", 0)
        manage("--start", *SERVERS)
        start = time.monotonic()
        self.plug_devices()
        wait_for_status(Target="hdmi")
        self.session.play(self.long)
        wait_for(lambda: max(status()["OutputLevels"]) > -60, "sound after the restart")
        recovery_s = time.monotonic() - start
        return Sample(self.daemon.resident_mib(), self.daemon.anonymous_mib(),
                      self.daemon.descriptors(), recovery_s)


def main(minutes: int) -> None:
    with Session() as session:
        soak = Soak(session)
        samples = []
        print("restart  resident MiB  descriptors  sound back after s", flush=True)
        for restart in range(1, RESTARTS + 1):
            soak.churn(60 * minutes / RESTARTS)
            samples.append(sample := soak.restart_server())
            print(f"{restart:7}  {sample.resident_mib:12.1f}  {sample.descriptors:11}"
                  f"  {sample.recovery_s:18.2f}", flush=True)
        overruns = status()["Overruns"]
        assert soak.daemon.stop() == 0
        soak.daemon.log.write_text("")  # It is long, and of interest only after a failure.

    # The first half is for every library to be loaded. Pages of code do not count, as the kernel
    # drops and reloads them at will.
    half = RESTARTS // 2
    growth_mib = (min(s.anonymous_mib for s in samples[-3:])
                  - max(s.anonymous_mib for s in samples[half - 3:half]))
    leaked = min(s.descriptors for s in samples[-3:]) - max(s.descriptors for s in samples[:3])
    print(f"{soak.change_count} changes, {soak.app_count} apps, playing for about "
          f"{soak.polls_playing} s; at most {soak.peak_mib:.1f} MiB and {soak.peak_load:.1%} load")
    print(f"growth: {growth_mib:+.1f} MiB, {leaked:+} descriptors; overruns: {overruns}")
    if growth_mib > GROWTH_LIMIT_MIB or leaked > 0 or overruns > 0:
        sys.exit("soak: failed")
    print("soak: passed")


if __name__ == "__main__":
    main(int(sys.argv[1]))
