"""What a studio does to a dry singer."""
import numpy as np
from numpy.random import Generator
from scipy import fft, ndimage

from . import singing
from .recordings import RATE, Signal, rms
from .synthesis import log_uniform, vibrato, wander


def read_at(x: Signal, frames: Signal) -> Signal:
    return np.interp(frames, np.arange(len(x)), x).astype(np.float32)


def bent(x: Signal, semitones: Signal) -> Signal:
    """Read faster and slower, by a curve of any length whose mean is about 0."""
    speed = read_at(2 ** (semitones / 12), np.linspace(0, len(semitones) - 1, len(x)))
    return read_at(x, np.cumsum(speed, dtype=np.float64))


def tuned(x: Signal) -> Signal:
    """Pulled to the nearest semitone, which also takes most of a vibrato out."""
    power = np.square(np.abs(singing.spectra(np.pad(x, singing.FRAME // 2))))
    correlation = fft.irfft(power)[:, :RATE // 80]
    shortest = RATE // 900
    lags = correlation[:, shortest:-1].argmax(axis=1) + shortest
    before, peak, after = (correlation[np.arange(len(lags)), lags + n] for n in (-1, 0, 1))
    periods = lags + np.clip(0.5 * (after - before) / (2 * peak - before - after + 1e-9), -1, 1)
    pitch = -12 * np.log2(periods)
    return bent(x, np.clip(ndimage.median_filter(pitch, 21).round() - pitch, -1, 1))


def with_vibrato(rng: Generator, x: Signal) -> Signal:
    return bent(x, vibrato(rng, len(x) // 64, RATE / 64, rng.uniform(0.3, 1.3)))


def double(rng: Generator, x: Signal) -> Signal:
    """A second take: a little late, and a little out of tune."""
    late_s = rng.uniform(0.012, 0.035) + rng.uniform(0.001, 0.004) * wander(rng, len(x), 10)
    return read_at(x, np.arange(len(x)) - RATE * late_s)


def harmony(rng: Generator, x: Signal) -> Signal:
    """At another pitch, as a harmoniser makes it: from two sliding taps of a delay line."""
    ratio = 2 ** (rng.choice([-12, -5, -4, -3, 3, 4, 5, 7]) / 12)
    span = rng.uniform(0.05, 0.12) * RATE
    frames = np.arange(len(x))
    out = np.zeros_like(x)
    for offset in (0, 0.5):
        part = (frames * (1 - ratio) / span + offset) % 1
        out += read_at(x, frames - span * (part - 0.5)) * np.sin(np.pi * part.astype(np.float32))
    return out


def compressed(rng: Generator, x: Signal) -> Signal:
    """Levelled, and then driven into a soft clipper."""
    x = x / rms(x)
    power = ndimage.uniform_filter1d(np.square(x), int(log_uniform(rng, 0.02, 0.2) * RATE))
    x = x * (np.abs(power) + 0.03) ** -rng.uniform(0.15, 0.42)
    driven: Signal = np.tanh(x * log_uniform(rng, 0.1, 1.2))
    return driven


def recorded(rng: Generator, x: Signal) -> Signal:
    """Mid and side of a centred lead, perhaps with doubles and harmonies around it."""
    pitch = rng.random()
    if pitch < 0.25:
        x = tuned(x)
    elif pitch < 0.4:
        x = with_vibrato(rng, x)
    if rng.random() < 0.5:
        x = compressed(rng, x)
    out: Signal = np.stack([x, np.zeros_like(x)])
    for make, chance in ((double, 0.3), (harmony, 0.2)):
        if rng.random() < chance:
            gain, width = log_uniform(rng, 0.25, 0.9), rng.choice([0, 0.5, 1])
            for position in (-width, width) if width else (0,):
                out += np.outer([gain, gain * position], make(rng, x)).astype(np.float32)
    return out
