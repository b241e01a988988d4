"""What the packages have too little of: singing, solo instruments, weather and rooms."""
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy import fft, ndimage, signal

from .recordings import RATE, Signal, rms

SCALE = np.array([0, 2, 4, 5, 7, 9, 11])


def log_uniform(rng: Generator, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def wander(rng: Generator, size: int, turns: float) -> Signal:
    """A random curve of about unit size that changes its course `turns` times."""
    points = rng.standard_normal(int(turns) + 2)
    return np.interp(np.linspace(0, turns, size), np.arange(len(points)), points).astype(np.float32)


def tune(rng: Generator, notes: int) -> NDArray[np.int64]:
    """Semitones from a keynote, in a major scale and mostly in small steps."""
    steps = np.cumsum(rng.choice([-3, -2, -1, -1, 0, 0, 1, 1, 2, 3], notes))
    degrees = np.abs((steps + rng.integers(16)) % 16 - 8) - 4
    semitones: NDArray[np.int64] = 12 * (degrees // 7) + SCALE[degrees % 7]
    return semitones


def vibrato(rng: Generator, size: int, rate: float, semitones: float) -> Signal:
    hz = rng.uniform(4.5, 7) + 0.3 * wander(rng, size, 2 * size / rate)
    swing: Signal = semitones * np.sin(2 * np.pi * np.cumsum(hz) / rate)
    return swing


def sung(rng: Generator, speech: Signal, size: int) -> Signal:
    """Speech on a melody, with its vowels held: a vocoder of its envelopes and a new pitch."""
    frame, hop = 768, 192
    window = signal.get_window("hann", frame).astype(np.float32)
    frame_rate = RATE / hop

    def spectra(x: Signal) -> NDArray[np.complex64]:
        frames = np.lib.stride_tricks.sliding_window_view(x, frame)[::hop]
        result: NDArray[np.complex64] = fft.rfft(frames * window)
        return result

    power = np.abs(spectra(speech)) ** 2
    hz = fft.rfftfreq(frame, 1 / RATE)
    low = power[:, hz < 1500].sum(axis=1)
    voiced = (low > 0.5 * power.sum(axis=1)) & (low > 0.003 * low.max())
    # Each partial's peak is widened to meet the next, which leaves the formants.
    envelope = np.sqrt(ndimage.uniform_filter1d(ndimage.maximum_filter1d(power, 7), 7).clip(0))

    vowel = np.clip(low / (ndimage.maximum_filter1d(low, 21) + 1e-9), 0, 1) * voiced
    hold = log_uniform(rng, 1, 8) * np.exp(0.7 * wander(rng, len(low), len(low) / 25))
    count = size // hop + 8
    at = np.interp(np.arange(count), np.cumsum(1 + hold * vowel), np.arange(len(low) - 0.0))
    before = np.minimum(at.astype(int), len(low) - 2)
    blend = (at - before).astype(np.float32)[:, None]
    envelope = envelope[before] * (1 - blend) + envelope[before + 1] * blend
    # Singers keep their level steadier than speakers.
    level = envelope.max(axis=1, keepdims=True)
    envelope *= (level + 0.1 * level.max() + 1e-9) ** -rng.uniform(0.2, 0.7)

    starts = np.diff(vowel[before] > 0.4, prepend=False) & (vowel[before] > 0.4)
    note = np.cumsum(starts | (rng.random(count) < 1 / frame_rate))
    pitch = ndimage.gaussian_filter1d(tune(rng, note[-1] + 1)[note] * 1.0, rng.uniform(1.5, 6))
    pitch += vibrato(rng, count, frame_rate, rng.uniform(0, 0.9) * rng.random() ** 0.5)
    pitch += rng.uniform(0.05, 0.3) * wander(rng, count, count / 20)
    pitch += rng.uniform(0.02, 0.1) * wander(rng, count, count / 2)
    samples = np.arange((count - 1) * hop + frame)
    f0 = np.interp(samples, np.arange(count) * hop + frame / 2,
                   log_uniform(rng, 120, 520) * 2 ** (pitch / 12))

    # A pulse train without aliases: the sum of its harmonics in closed form.
    half_phase = (np.pi * (np.cumsum(f0 / RATE) % 1)).astype(np.float32) + 1e-4
    harmonics = int(0.5 * RATE / f0.max())
    pulses = np.sin((2 * harmonics + 1) * half_phase) / np.sin(half_phase) - 1
    breath = np.clip(log_uniform(rng, 0.01, 0.1) + (hz / rng.uniform(5e3, 12e3)) ** 2, 0, 1)
    noisy = np.maximum(breath, ndimage.uniform_filter1d(1.0 - voiced[before], 3)[:, None])
    noisy = noisy.astype(np.float32)
    source = ((1 - noisy) * spectra(pulses / rms(pulses))
              + noisy * spectra(rng.standard_normal(len(samples), np.float32)))

    quarters = (fft.irfft(source * envelope) * window).reshape(count, 4, hop)
    out: Signal = sum(quarters[3 - n:count - n, n] for n in range(4)).reshape(-1)[:size]
    return out.astype(np.float32)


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
        if end - start > 2000 and not re.search(rb"(?i)ahh|ooh|doo|vo[xi]|choir|laugh|scream", name):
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


def weather(rng: Generator, size: int) -> Signal:
    """Mid and side of coloured noises that swell and fade, as wind, rain, surf and traffic do."""
    octaves = np.log2(np.maximum(fft.rfftfreq(size, 1 / RATE), 30) / 30)
    out = np.zeros((2, size), np.float32)
    for _ in range(2):
        bumps = np.interp(octaves, np.linspace(0, 9, 19), wander(rng, 19, rng.uniform(3, 12)))
        colour = 10 ** ((rng.uniform(2, 9) * bumps - rng.uniform(0, 7) * octaves) / 20)
        white = rng.standard_normal((2, len(octaves), 2), np.float32).view(np.complex64)[..., 0]
        noise = fft.irfft(white * colour.astype(np.float32), size)
        swell = np.exp(rng.uniform(0, 0.8) * wander(rng, size, log_uniform(rng, 1, 60)))
        out += noise / rms(noise) * swell * log_uniform(rng, 0.3, 1)
    return out


def room(rng: Generator, size: int) -> NDArray[np.complex64]:
    """The mid and side spectra of a reverberation of unit energy, without the direct sound."""
    seconds = np.arange(size) / RATE
    decay_s = log_uniform(rng, 0.15, 2.2)
    noise = rng.standard_normal((2, size))
    dull = signal.lfilter([0.4], [1, -0.6], noise)
    tail = dull * 1e-3 ** (seconds / decay_s) + (noise - dull) * 1e-3 ** (2 * seconds / decay_s)
    tail[:, :int(rng.uniform(0.002, 0.04) * RATE)] = 0
    response: NDArray[np.complex64] = fft.rfft(
        (tail / np.linalg.norm(tail[0])).astype(np.float32))
    return response
