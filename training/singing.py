"""Singing made from speech, because real singers alone are scarce."""
import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy import fft, ndimage, signal

from .recordings import RATE, Signal, rms
from .synthesis import log_uniform, tune, vibrato, wander

FRAME = 768
HOP = FRAME // 4
HOP_RATE = RATE / HOP
WINDOW = signal.get_window("hann", FRAME).astype(np.float32)
HZ = fft.rfftfreq(FRAME, 1 / RATE)


def spectra(x: Signal) -> NDArray[np.complex64]:
    frames = np.lib.stride_tricks.sliding_window_view(x, FRAME)[::HOP]
    result: NDArray[np.complex64] = fft.rfft(frames * WINDOW)
    return result


def overlapped(spectrum: NDArray[np.complex64]) -> Signal:
    hops = len(spectrum)
    quarters = (fft.irfft(spectrum) * WINDOW).reshape(hops, 4, HOP)
    x: Signal = np.sum([quarters[3 - n:hops - n, n] for n in range(4)], axis=0, dtype=np.float32)
    return x.reshape(-1)


def held_vowels(rng: Generator, speech: Signal, hops: int) -> tuple[Signal, Signal, Signal]:
    """For each hop of slowed speech: its envelope, whether it is voiced, and how much a vowel."""
    power = np.abs(spectra(speech)) ** 2
    low = power[:, HZ < 1500].sum(axis=1)
    voiced = (low > 0.5 * power.sum(axis=1)) & (low > 0.003 * low.max())
    # Each partial's peak is widened to meet the next, which leaves the formants.
    envelope = np.sqrt(ndimage.uniform_filter1d(ndimage.maximum_filter1d(power, 7), 7).clip(0))

    vowel = np.clip(low / (ndimage.maximum_filter1d(low, 21) + 1e-9), 0, 1) * voiced
    hold = log_uniform(rng, 0.3, 7) * np.exp(0.7 * wander(rng, len(low), len(low) / 25))
    at = np.interp(np.arange(hops), np.cumsum(1.1 + hold * vowel), np.arange(len(low) - 0.0))
    before = np.minimum(at.astype(int), len(low) - 2)
    blend = (at - before).astype(np.float32)[:, None]
    envelope = envelope[before] * (1 - blend) + envelope[before + 1] * blend
    # Singers keep their level steadier than speakers.
    level = envelope.max(axis=1, keepdims=True)
    envelope *= (level + 0.1 * level.max() + 1e-9) ** -rng.uniform(0.2, 0.8)
    return envelope, voiced[before].astype(np.float32), vowel[before]


def melody(rng: Generator, vowel: Signal) -> Signal:
    """Semitones for each hop. A syllable starts a note, and scoops up to it."""
    starts = np.diff(vowel > 0.4, prepend=False) & (vowel > 0.4)
    note = np.cumsum(starts | (rng.random(len(vowel)) < 1 / HOP_RATE))
    pitch = tune(rng, note[-1] + 1)[note] - log_uniform(rng, 0.1, 3) * (1 - vowel) ** 2
    glided: Signal = ndimage.gaussian_filter1d(pitch, log_uniform(rng, 0.8, 6))
    return glided


def take(rng: Generator, semitones: Signal, key_hz: float) -> Signal:
    """Hertz for each frame, from as steady as pitch correction makes it to a wide vibrato."""
    hops = len(semitones)
    pitch = semitones + vibrato(rng, hops, HOP_RATE, 0.9 * rng.random() ** 2)
    pitch += log_uniform(rng, 0.03, 0.35) * wander(rng, hops, hops / 20)
    pitch += log_uniform(rng, 0.015, 0.12) * wander(rng, hops, hops / 2)
    return np.interp(np.arange((hops - 1) * HOP + FRAME), np.arange(hops) * HOP + FRAME / 2,
                     key_hz * 2 ** (pitch / 12))


def pulse_train(f0: Signal) -> Signal:
    """Without aliases: the sum of its harmonics in closed form."""
    half_phase = (np.pi * (np.cumsum(f0 / RATE) % 1)).astype(np.float32) + 1e-4
    harmonics = int(0.5 * RATE / f0.max())
    pulses: Signal = np.sin((2 * harmonics + 1) * half_phase) / np.sin(half_phase) - 1
    return pulses / rms(pulses)


def vocoded(rng: Generator, speech: Signal, size: int) -> Signal:
    """Mid and side of speech on a melody: a vocoder of its envelopes and a new pitch.

    The lead is centred. Some have a doubled take or a harmony on each side.
    """
    envelope, voiced, vowel = held_vowels(rng, speech, size // HOP + 8)
    semitones, key_hz = melody(rng, vowel), log_uniform(rng, 115, 460)
    breath = log_uniform(rng, 0.01, 0.2) + (HZ / rng.uniform(4e3, 12e3)) ** 2
    noisy = np.maximum(breath.clip(0, 1), ndimage.uniform_filter1d(1 - voiced, 3)[:, None])
    noisy = noisy.astype(np.float32)
    shimmer = ndimage.uniform_filter(rng.standard_normal(envelope.shape, np.float32), (4, 8))
    dispersion = np.exp(2j * wander(rng, len(HZ), 30)).astype(np.complex64)
    tone = (1 - noisy) * envelope * np.exp(rng.uniform(0, 1.5) * shimmer) * dispersion

    def voice(pulses: Signal, breathiness: float) -> Signal:
        noise = rng.standard_normal(len(pulses), np.float32) * breathiness
        return overlapped(tone * spectra(pulses) + noisy * envelope * spectra(noise))[:size]

    lead = pulse_train(take(rng, semitones, key_hz))
    if rng.random() < 0.6:
        return np.stack([voice(lead, 1), np.zeros(size, np.float32)])
    gain, width = log_uniform(rng, 0.15, 0.8), rng.uniform(0.3, 1)
    left, right = (gain * pulse_train(take(rng, semitones + interval, key_hz))
                   for interval in rng.choice([0, 0, 0, 0, 3, 4, 7, -5, -12], 2))
    return np.stack([voice(lead + left + right, 1), voice(width * (left - right), gain)])


def pitch_periods(power: Signal) -> tuple[NDArray[np.int64], Signal]:
    """Each hop's period in frames, by autocorrelation, and how periodic it is, up to about 1."""
    lags = np.arange(RATE // 450, RATE // 80)
    correlation = fft.irfft(power * (HZ < 2000))
    of_window = fft.irfft(np.abs(fft.rfft(WINDOW)) ** 2)
    likeness = correlation[:, lags] / (correlation[:, :1] + 1e-9) * of_window[0] / of_window[lags]
    # A multiple of the period fits as well as the period, so the shorter one is favoured.
    best = ndimage.median_filter((likeness * lags ** -0.15).argmax(axis=1), 5)
    return lags[best], likeness[np.arange(len(best)), best]


def respaced(rng: Generator, speech: Signal, size: int) -> Signal:
    """Speech on a melody with long notes, by pitch-synchronous overlap-add of its own periods."""
    power = np.square(np.abs(spectra(speech)))
    periods, periodicity = pitch_periods(power)
    level = power.sum(axis=1) + 1e-9
    voiced = (periodicity > 0.6) & (level > 0.003 * level.max())
    vowel = level / ndimage.maximum_filter1d(level, 21) * voiced
    hold = log_uniform(rng, 1.5, 16) * np.exp(0.6 * wander(rng, len(level), len(level) / 25))
    at = np.interp(np.arange(size // HOP + 8), np.cumsum(1.1 + hold * vowel),
                   np.arange(len(level) - 0.0))
    spoken_hz = RATE / np.median(periods[voiced]) if voiced.any() else 200
    f0 = take(rng, melody(rng, vowel[at.astype(int)]), min(spoken_hz * rng.uniform(1, 2), 520))

    gains = (level + 0.03 * level.max()) ** -rng.uniform(0.1, 0.45)
    smooth = ndimage.uniform_filter1d(speech, 16)
    out = np.zeros(len(f0) + FRAME, np.float32)
    for mark in np.flatnonzero(np.diff(np.cumsum(f0[:size] / RATE).astype(int))):
        hop, centre = int(at[mark // HOP]), int(at[mark // HOP] * HOP) + FRAME // 2
        reach = int(RATE / f0[mark])
        if voiced[hop]:  # The grain is centred on the nearest glottal pulse.
            first = centre - periods[hop] // 2
            centre = first + smooth[first:first + periods[hop]].argmax()
            reach = min(periods[hop], 2 * reach)
        reach = min(reach, FRAME // 4)
        grain = speech[centre - reach:centre + reach] * np.hanning(2 * reach)
        out[mark + FRAME // 2 - reach:][:2 * reach] += gains[hop] * grain
    return out[FRAME // 2:][:size]
