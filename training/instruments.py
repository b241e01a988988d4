"""Sampled solos, synthesisers and drum machines: what is most easily taken for a singer."""
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy import fft, signal

from .recordings import RATE, Signal, rms
from .synthesis import log_uniform, tune, vibrato, wander

VOICE_SAMPLES = re.compile(rb"(?i)ahh|ooh|doo|vo[xi]|choir|laugh|scream")
TABLE_SIZE = 2048


@dataclass(frozen=True)
class Sample:
    pcm: NDArray[np.int16]
    rate: int
    loop_start: int
    loop_end: int


def read_instruments(soundfont: Path) -> list[list[Sample]]:
    """A SoundFont's samples, but for its voices, grouped by the start of their names."""
    data = soundfont.read_bytes()

    def chunk(at: int) -> memoryview:
        return memoryview(data)[at + 8:at + 8 + int.from_bytes(data[at + 4:at + 8], "little")]

    pcm = np.frombuffer(chunk(data.index(b"sdtasmpl") + 4), "<i2")
    header = np.dtype([("name", "S20"), ("numbers", "<u4", 5), ("tuning", "V6")])
    instruments: dict[bytes, list[Sample]] = {}
    for name, numbers, _ in np.frombuffer(chunk(data.rindex(b"shdr")), header)[:-1]:
        start, end, loop_start, loop_end, rate = map(int, numbers)
        if end - start > 2000 and not VOICE_SAMPLES.search(name):
            if not start <= loop_start < loop_end - 16 < end:
                loop_start, loop_end = start, end
            sample = Sample(pcm[start:end], rate, loop_start - start, loop_end - start)
            instruments.setdefault(name[:4].lower(), []).append(sample)
    return list(instruments.values())


def played(rng: Generator, instrument: list[Sample], size: int) -> Signal:
    """A melody on one sample of an instrument."""
    sample = instrument[rng.integers(len(instrument))]
    out = np.zeros(size + 8 * RATE, np.float32)
    beat = log_uniform(rng, 0.12, 0.6) * RATE
    bend = 2 ** (vibrato(rng, 8 * RATE // 64, RATE / 64, max(rng.uniform(-0.3, 0.35), 0)) / 12)
    travel = np.cumsum(np.repeat(bend, 64)) * sample.rate / RATE
    release = int(log_uniform(rng, 0.02, 0.4) * RATE)
    at = 0
    for semitones in tune(rng, 40):
        length = int(beat * rng.choice([1, 1, 1, 2, 2, 4]))
        position = travel[:length + release] * 2 ** ((semitones - 2) / 12)
        looped = sample.loop_start + (position - sample.loop_start) % (
            sample.loop_end - sample.loop_start)
        position = np.where(position < sample.loop_end, position, looped)
        note = np.interp(position, np.arange(len(sample.pcm)), sample.pcm)
        note[length:] *= np.linspace(1, 0, release) ** 2
        out[at:at + len(note)] += note * rng.uniform(0.5, 1) * (rng.random() > 0.1)
        at += length
        if at >= size:
            break
    return out[:size]


def wavetable(rng: Generator, top_hz: float) -> Signal:
    """One period of a saw or a square wave through a resonant low-pass filter."""
    numbers = np.arange(1, max(min(int(0.5 * RATE / top_hz), 200), 2))
    ratio = numbers / log_uniform(rng, 1.5, 30)
    partials = 1 / (numbers * (1 - ratio ** 2 + 1j * ratio / log_uniform(rng, 0.5, 3)))
    partials[1::2] *= rng.choice([1, 1, 0.05])
    table: Signal = fft.irfft(np.append(0, partials), TABLE_SIZE).astype(np.float32)
    return table


def synthesiser(rng: Generator, size: int, note_frames: int, hz: float, chord: list[int]) -> Signal:
    """Mid and side of a line of notes or chords, on one oscillator or a detuned pair."""
    notes = size // note_frames + 1
    pitch = np.repeat(hz * 2 ** (tune(rng, notes) / 12), note_frames)[:size]
    periods = np.cumsum(pitch / RATE)
    table = wavetable(rng, pitch.max() * 2 ** (max(chord) / 12))
    out = np.zeros((2, size), np.float32)
    detuning = log_uniform(rng, 0.03, 0.25)
    for side in (-1, 1) if rng.random() < 0.6 else (0,):
        width = rng.random() * (hz > 100)
        for interval in chord:
            steps = periods * (TABLE_SIZE * 2 ** ((interval + side * detuning) / 12))
            wave = table[(steps.astype(np.int64) + rng.integers(TABLE_SIZE)) & (TABLE_SIZE - 1)]
            out[0] += wave
            out[1] += side * width * wave
    age = np.linspace(0, 1, note_frames, dtype=np.float32)
    shape = np.minimum(age / log_uniform(rng, 0.005, 0.4), 1) * np.minimum(30 * (1 - age), 1)
    shape *= np.exp(-log_uniform(rng, 0.1, 6) * age)
    sounding = rng.random(notes) > 0.15
    out *= np.outer(sounding, shape).reshape(-1)[:size]
    return out


def held_tones(rng: Generator, size: int) -> Signal:
    """A note or a chord that stands quite still: a sine, an organ's pipes or an oscillator."""
    hz = log_uniform(rng, 45, 6000)
    turns = np.arange(size) * (hz / RATE)
    out = np.zeros(size, np.float32)
    timbre = rng.random()
    for interval in [0] if rng.random() < 0.7 else [0, rng.choice([3, 4, 5]), 7]:
        phase = turns * 2 ** (interval / 12) + rng.random()
        if timbre > 0.7:
            table = wavetable(rng, 1.5 * hz)
            out += np.interp(phase % 1 * TABLE_SIZE, np.arange(TABLE_SIZE), table / rms(table))
            continue
        for number in [1] if timbre < 0.45 else [1, 2, 3, 4, 6, 8]:
            if 1.5 * number * hz < RATE / 2:
                angle = (2 * np.pi * (number * phase % 1)).astype(np.float32)
                out += np.sin(angle) * (1 if number == 1 else rng.random() ** 2)
    if rng.random() < 0.4:
        start = rng.uniform(0, 1) * RATE
        out *= np.interp(np.arange(size), [start, start + log_uniform(rng, 1, RATE / 2)], [0, 1])
    return out + rng.standard_normal(size, np.float32) * log_uniform(rng, 1e-5, 0.03)


def struck_notes(rng: Generator, size: int) -> Signal:
    """Notes that ring into each other, as a harp's or an electric piano's do."""
    seconds = np.arange(RATE * 3 // 2, dtype=np.float32) / RATE
    numbers = np.arange(1, rng.integers(3, 10), dtype=np.float32)[:, None]
    damping = log_uniform(rng, 1, 8) + log_uniform(rng, 0.2, 2) * numbers
    envelopes = np.exp(-damping * seconds) * numbers ** -rng.uniform(0.5, 2)
    lowest_hz, gap_s = log_uniform(rng, 90, 400), log_uniform(rng, 0.15, 0.6)
    out = np.zeros(size + len(seconds), np.float32)
    at = 0
    while at < size:
        hz = numbers * lowest_hz * 2 ** (int(rng.integers(25)) / 12)
        partials = envelopes * (hz < RATE / 2) * np.sin(2 * np.pi * hz * seconds)
        out[at:at + len(seconds)] += partials.sum(axis=0)
        at += int(gap_s * rng.uniform(0.5, 1.5) * RATE)
    return out[:size]


def drum_machine(rng: Generator, size: int, step_frames: int) -> Signal:
    """A bar of eight steps of kick, snare and hi-hat, repeated."""
    seconds = np.arange(RATE // 2) / RATE

    def fading(shortest: float, longest: float) -> Signal:
        curve: Signal = np.exp(-seconds / log_uniform(rng, shortest, longest))
        return curve

    def hiss(low_hz: float, high_hz: float) -> Signal:
        b, a = signal.butter(1, [low_hz, high_hz], "bandpass", fs=RATE)
        noise: Signal = signal.lfilter(b, a, rng.standard_normal(len(seconds)))
        return noise

    def drum(hz: float, sweep: float) -> Signal:
        tone: Signal = np.sin(2 * np.pi * np.cumsum(hz + sweep * fading(0.005, 0.04)) / RATE)
        return tone

    kick = drum(rng.uniform(40, 65), rng.uniform(60, 400)) * fading(0.04, 0.2)
    snare = (drum(rng.uniform(150, 280), 60) * fading(0.01, 0.06) * rng.random()
             + hiss(log_uniform(rng, 200, 1500), log_uniform(rng, 2000, 10_000))
             * fading(0.02, 0.15))
    hat = hiss(rng.uniform(4000, 8000), 11_500) * fading(0.008, 0.08)
    out = np.zeros(size + len(seconds), np.float32)
    for hit, gain, chances in ((kick, 1, [1, 0.1, 0.5, 0.3, 0.8, 0.3, 0.5, 0.1]),
                               (snare, log_uniform(rng, 0.2, 0.9), [0, 0.1, 0.9, 0.1] * 2),
                               (hat, log_uniform(rng, 0.05, 0.4), [0.8] * 8)):
        bar = rng.random(8) < chances
        for step, at in enumerate(range(rng.integers(step_frames), size, step_frames)):
            if bar[step % 8]:
                out[at:at + len(hit)] += gain / rms(hit) * hit
    return out[:size]


def swells(rng: Generator, size: int) -> Signal:
    """Gains that drift by a few decibels."""
    gains: Signal = np.exp(rng.uniform(0, 0.5) * wander(rng, size, rng.uniform(1, 8)))
    return gains
