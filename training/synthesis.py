"""Random curves, tunes, weather and rooms."""
import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy import fft, signal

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
