"""Random clips of voices and of what lies behind them, as mid and side signals."""
from pathlib import Path

import numpy as np
from numpy.random import Generator
from scipy import fft

from . import catalogue, instruments, production, recordings, singing, synthesis
from .extras import Extras
from .features import HOP
from .recordings import RATE, Signal, rms
from .synthesis import log_uniform

CLIP_HOPS = 384
CLIP = CLIP_HOPS * HOP
#: Reading this many frames for one clip shifts its pitch, formants and tempo together.
READ_SIZES = [256 * n for n in (288, 300, 320, 324, 336, 360, 375, 384, 384, 400, 405, 420, 432,
                                448, 480)]
#: Real singers are few, so they are shifted further.
SINGER_READ_SIZES = READ_SIZES + [256 * n for n in (256, 270, 500, 540, 576, 640)]


class Shelf:
    """Recordings to draw from. A longer one is drawn more often, but not in proportion."""

    def __init__(self, signals: list[Signal]) -> None:
        self.signals = [x for x in signals if x.shape[1] > 3 * RATE]
        weights = np.sqrt([x.shape[1] for x in self.signals])
        self.chances = weights / weights.sum()

    def draw(self, rng: Generator, size: int) -> Signal:
        x = self.signals[rng.choice(len(self.signals), p=self.chances)]
        if x.shape[1] <= size:
            x = np.tile(x, size // x.shape[1] + 2)
        start = rng.integers(x.shape[1] - size)
        return np.array(x[:, start:start + size])


def any_size(rng: Generator) -> int:
    return int(rng.choice(READ_SIZES))


def centred(x: Signal) -> Signal:
    return np.stack([x, np.zeros_like(x)])


def panned(x: Signal, position: float) -> Signal:
    """`position` runs from -1, the right speaker, to 1."""
    return np.stack([x, position * x])


def unit(x: Signal) -> Signal:
    return x / rms(x)


def paused(rng: Generator, size: int) -> Signal:
    """Gains with one long pause."""
    pause = np.array([0, 0.05, 1, 1.05]) * rng.uniform(0.5, 2.5) * RATE + rng.integers(size)
    return np.interp(np.arange(size), pause, [1, 0, 0, 1]).astype(np.float32)


class Clips:
    sung_share = 0.36

    def __init__(self, cache: Path, extras: Extras, rng: Generator) -> None:
        sources = [s for s in catalogue.sources(cache) if not s.held_out]
        self.singers, self.vocal_stems, self.band_stems = (
            Shelf(signals) for signals in (extras.singers, extras.vocals, extras.bands))
        self.speech, self.words, self.music, self.effects = (
            Shelf([recordings.cached(source, cache) for source in sources if source.kind == kind])
            for kind in ("speech", "words", "music", "effects"))
        self.instruments = instruments.read_instruments(catalogue.soundfont(cache))
        self.rooms = [synthesis.room(rng, CLIP) for _ in range(100)]

    def pair(self, rng: Generator) -> tuple[Signal, Signal, bool]:
        """A voice, a bed, and whether the voice sings."""
        if rng.random() < self.sung_share:
            return self.vocals(rng), self.band(rng) if rng.random() < 0.6 else self.bed(rng), True
        return self.talk(rng), self.bed(rng), False

    def produced(self, rng: Generator, x: Signal, wet: float, width: float = 1) -> Signal:
        """`x` squeezed or stretched to a clip's length, with reverberation at the gain `wet`."""
        if x.shape[1] == CLIP and wet == 0:
            return unit(x)
        spectrum = np.zeros((2, CLIP // 2 + 1), np.complex64)
        rows = 2 if x[1].any() else 1
        bins = min(x.shape[1], CLIP) // 2
        spectrum[:rows, :bins] = fft.rfft(x[:rows])[:, :bins]
        if wet > 0:
            gains = np.array([[wet], [wet * width]], np.float32)
            spectrum += spectrum[0] * gains * self.rooms[rng.integers(len(self.rooms))]
        return unit(fft.irfft(spectrum) if spectrum[1].any() else centred(fft.irfft(spectrum[0])))

    def utterances(self, rng: Generator, size: int) -> Signal:
        x: Signal = (self.speech if rng.random() < 0.6 else self.words).draw(rng, size)[0]
        return x

    def talk(self, rng: Generator) -> Signal:
        x = self.utterances(rng, any_size(rng))
        if rng.random() < 0.15:  # Another speaker takes over.
            turn = rng.integers(len(x))
            x[turn:] = self.utterances(rng, len(x))[turn:] * log_uniform(rng, 0.5, 2)
        if rng.random() < 0.15:
            x *= paused(rng, len(x))
        position = rng.uniform(-1, 1) * rng.random() if rng.random() < 0.1 else 0
        wet = log_uniform(rng, 0.05, 0.6) if rng.random() < 0.35 else 0
        return self.produced(rng, panned(x, position), wet, rng.choice([0, 0, 1]))

    def sung(self, rng: Generator, words: Signal, size: int) -> Signal:
        return singing.vocoded(rng, words, size)

    def vocals(self, rng: Generator) -> Signal:
        size = any_size(rng)
        words = self.utterances(rng, size + 4096)
        x = centred(words[:size]) if rng.random() < 0.2 else self.sung(rng, words, size)
        return self.with_effects(rng, x)

    def with_effects(self, rng: Generator, x: Signal) -> Signal:
        if rng.random() < 0.3:  # A rest between two lines.
            x *= paused(rng, x.shape[1])
        if rng.random() < 0.35:  # A slap or echoes, from side to side.
            delay, gain = int(log_uniform(rng, 0.015, 0.5) * RATE), log_uniform(rng, 0.1, 0.45)
            dry, position = x[0].copy(), rng.uniform(-1, 1)
            for n in (1, 2):
                x += panned(np.roll(dry, n * delay), position * (-1) ** n) * gain ** n
        return self.produced(rng, x, log_uniform(rng, 0.03, 0.6))

    def band(self, rng: Generator) -> Signal:
        """Drums and bass in the middle, under chords, a line, and perhaps a recorded piece."""
        step = int(rng.uniform(0.17, 0.36) * RATE)

        def synthesiser(steps: list[float], low_hz: float, high_hz: float,
                        chord: list[int]) -> Signal:
            return instruments.synthesiser(rng, CLIP, int(step * rng.choice(steps)),
                                           log_uniform(rng, low_hz, high_hz), chord)

        def part(x: Signal, least: float, most: float) -> Signal:
            return unit(x) * log_uniform(rng, least, most) * instruments.swells(rng, CLIP)

        x = part(synthesiser([2, 4, 8], 130, 400, [0, int(rng.choice([3, 4, 5])), 7]), 0.15, 1)
        if rng.random() < 0.6:
            x += part(synthesiser([0.5, 1, 1, 2], 200, 900, [0]), 0.15, 0.8)
        x = self.produced(rng, x, log_uniform(rng, 0.1, 1.5)) * rms(x)
        if rng.random() < 0.5:
            x = 0.5 * x + part(self.piece(rng), 0.4, 1.2)
        if rng.random() < 0.8:
            x += part(centred(instruments.drum_machine(rng, CLIP, step)), 0.4, 1.3)
        if rng.random() < 0.8:
            x += part(synthesiser([1, 2, 4], 40, 85, [0]), 0.4, 1.3)
        return unit(x)

    def solo(self, rng: Generator) -> Signal:
        x = instruments.played(rng, self.instruments[rng.integers(len(self.instruments))], CLIP)
        position = rng.uniform(-0.7, 0.7) if rng.random() < 0.4 else 0
        return self.produced(rng, panned(x, position), log_uniform(rng, 0.05, 0.8))

    def crowd(self, rng: Generator) -> Signal:
        x = np.zeros((2, CLIP), np.float32)
        for _ in range(rng.integers(8, 16)):
            x += panned(self.utterances(rng, CLIP), rng.uniform(-1, 1)) * rng.uniform(0.5, 1)
        return self.produced(rng, x, rng.uniform(0.7, 3))

    def effect(self, rng: Generator) -> Signal:
        x = self.effects.draw(rng, any_size(rng))
        if rms(x[1]) > 0.05 * rms(x[0]):
            return self.produced(rng, x, 0)
        return self.produced(rng, panned(x[0], rng.uniform(-0.7, 0.7)), log_uniform(rng, 0.1, 2))

    def piece(self, rng: Generator) -> Signal:
        return self.produced(rng, self.music.draw(rng, any_size(rng)), 0)

    def bed(self, rng: Generator) -> Signal:
        def weather(rng: Generator) -> Signal:
            return unit(synthesis.weather(rng, CLIP))

        layers = [self.piece, self.effect, weather, self.crowd, self.solo, self.band]
        x = layers[rng.choice(6, p=[0.53, 0.15, 0.13, 0.06, 0.05, 0.08])](rng)
        if rng.random() < 0.35:
            second = layers[rng.choice(5, p=[0.15, 0.25, 0.1, 0, 0.5])](rng)
            x = unit(x + second * log_uniform(rng, 0.3, 1.2))
        return x


class HarderClips(Clips):
    """Adds what a network trained on `Clips` misses: long notes, rumble, a first syllable."""

    def sung(self, rng: Generator, words: Signal, size: int) -> Signal:
        if rng.random() < 0.5:
            return super().sung(rng, words, size)
        return centred(singing.respaced(rng, words, size))

    def talk(self, rng: Generator) -> Signal:
        x = super().talk(rng)
        if rng.random() < 0.25:
            rumble = synthesis.wander(rng, CLIP, log_uniform(rng, 20, 150) * CLIP / RATE)
            x[0] += (rumble + rng.uniform(-1, 1)) * log_uniform(rng, 0.02, 0.2)
        if rng.random() < 0.25:
            entry = rng.uniform(0.05, 0.8) * RATE
            x *= np.interp(np.arange(CLIP), [entry, entry + 0.03 * RATE], [0, 1])
        return x


class RecordClips(HarderClips):
    """Adds real singers, vocals as records have them, and more that could pass for a singer."""

    sung_share = 0.5

    def vocals(self, rng: Generator) -> Signal:
        source = rng.random()
        if source < 0.14 and self.vocal_stems.signals:
            return self.produced(rng, self.vocal_stems.draw(rng, any_size(rng)), 0)
        if source < 0.68 and self.singers.signals:
            dry = self.singers.draw(rng, int(rng.choice(SINGER_READ_SIZES)))[0]
        elif source < 0.85:
            size = any_size(rng)
            dry = singing.respaced(rng, self.utterances(rng, size + 4096), size)
        else:
            return super().vocals(rng)
        x = production.recorded(rng, dry)
        return self.produced(rng, x, 0) if rng.random() < 0.25 else self.with_effects(rng, x)

    def piece(self, rng: Generator) -> Signal:
        if rng.random() < 0.2 and self.band_stems.signals:
            return self.produced(rng, self.band_stems.draw(rng, any_size(rng)), 0)
        return super().piece(rng)

    def band(self, rng: Generator) -> Signal:
        x = self.piece(rng) if rng.random() < 0.55 else super().band(rng)
        if rng.random() < 0.25:
            x = unit(x + self.solo(rng) * log_uniform(rng, 0.3, 1))
        return x

    def bed(self, rng: Generator) -> Signal:
        if rng.random() > 0.1:
            return super().bed(rng)
        notes = instruments.held_tones if rng.random() < 0.5 else instruments.struck_notes
        position = rng.uniform(-1, 1) if rng.random() < 0.3 else 0
        x = unit(panned(notes(rng, CLIP), position))
        if rng.random() < 0.45:
            x = unit(x + unit(synthesis.weather(rng, CLIP)) * log_uniform(rng, 0.2, 1.2))
        return x
