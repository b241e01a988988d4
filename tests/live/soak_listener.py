"""Measures what a device plays, for as long as a soak lasts."""

import os
import threading
import time

import numpy

import audio
from session import SURROUND, attempt, ports, run, wait_for

WINDOW = 2400  # 50 ms, in which each app's tone has a whole number of periods.


def levels_db(frames, tones):
    """Of each tone in each channel, as RMS."""
    taper = numpy.hanning(len(frames))
    spectrum = numpy.abs(numpy.fft.rfft(frames * taper[:, None], axis=0)) / taper.sum()
    return {name: 10 * numpy.log10(2 * spectrum[hz * len(frames) // audio.RATE] ** 2 + 1e-20)
            for name, hz in tones.items()}


def sum_db(levels):
    return float(10 * numpy.log10(numpy.sum(10 ** (levels / 10))))


class Listener:
    """Its recorder is linked by hand, and of a class that WirePlumber leaves alone. It does not
    keep the graph awake, so silence is timed by the clock and not by the recording."""

    def __init__(self, session, tones):
        self._session = session
        self._tones = tones
        self._recorder = None
        self.floors_db = dict.fromkeys(tones, -75.0)
        self.last_heard = dict.fromkeys(tones, 0.0)
        self.latest = {}
        self._loudest_db = -200.0
        self._longest_gap_s = 0.0
        self._since = time.monotonic()
        self._has_read = threading.Event()

    def attach(self, device):
        if self._recorder:
            self._recorder.stop()
        pipe = self._session.new_file("pipe")
        os.mkfifo(pipe)
        raw = "--raw" if "--raw" in run("pw-record", "--help") else ""
        self._recorder = self._session.spawn(
            "sh", "-c", f'exec pw-record {raw} "$@" - >"$0"', pipe, "--target=0", "--format=f32",
            "--properties={ node.name=listener node.passive=true media.class=Listener "
            "adapter.auto-port-config={ mode=dsp position=preserve } }", f"--rate={audio.RATE}",
            f"--channels={len(SURROUND)}", f"--channel-map={','.join(SURROUND)}")
        threading.Thread(target=self._read, args=(pipe,), daemon=True).start()
        wait_for(lambda: len(ports("listener")) >= len(SURROUND), "the recorder's ports")
        threading.Thread(target=self._stay_linked, args=(device, self._recorder),
                         daemon=True).start()

    def _stay_linked(self, device, recorder):
        """A WirePlumber that starts gives the device new ports, and the old links go. The ports
        come one by one, so some sound is no proof that all are linked."""
        complete = False
        while recorder.is_running():
            self._has_read.clear()
            if not (complete and self._has_read.wait(0.2)):
                attempt("pw-link", "--passive", device, "listener")
                listed = attempt("pw-link", "--links").stdout
                complete = listed.count("|-> listener:") == len(SURROUND)
                time.sleep(0.02)

    def _read(self, pipe):
        size = 4 * len(SURROUND) * WINDOW
        with open(pipe, "rb") as samples:
            while len(data := samples.read(size)) == size:
                self._measure(numpy.frombuffer(data, "float32").reshape(WINDOW, len(SURROUND)))

    def _measure(self, frames):
        self._has_read.set()
        now = time.monotonic()
        power = float(numpy.sum(frames.astype(float) ** 2)) / len(frames)
        self._loudest_db = max(self._loudest_db, 10 * numpy.log10(power + 1e-20))
        self.latest = levels_db(frames, self._tones)
        for name, levels in self.latest.items():
            if sum_db(levels) > self.floors_db[name]:
                gap_s = now - max(self.last_heard[name], self._since)
                self._longest_gap_s = max(self._longest_gap_s, gap_s)
                self.last_heard[name] = now

    def start_timing(self):
        """Silence until now was the event itself."""
        self._since = time.monotonic()
        self._longest_gap_s = 0.0

    def hears_all_within(self, seconds):
        start = time.monotonic()
        while min(self.last_heard.values()) <= start and time.monotonic() < start + seconds:
            time.sleep(0.02)
        return min(self.last_heard.values()) > start

    def wait_for_all(self):
        start = time.monotonic()
        wait_for(lambda: min(self.last_heard.values()) > start, "every app to be heard")

    def take_figures(self):
        """The longest silence of any app since `start_timing`, and the loudest 50 ms since the last
        call."""
        figures = self._longest_gap_s, self._loudest_db
        self._loudest_db = -200.0
        return figures
