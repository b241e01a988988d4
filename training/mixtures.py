"""Batches of mixtures. Clips are transformed once, then mixed many ways as spectra."""
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import torch
from numpy.random import Generator
from torch import Tensor

from .clips import CLIP_HOPS, Clips
from .features import (BAND_WIDTHS, BANDS, FEATURES, SINGLES, band_sums, features, leaky, power_of,
                       spectra)
from .recordings import RATE
from .synthesis import log_uniform, wander

BAND_HZ = (np.cumsum(BAND_WIDTHS) - np.array(BAND_WIDTHS) / 2) * RATE / 512


@dataclass(frozen=True)
class Chances:
    """Shares of the mixtures."""

    lone_bed: float  # Without a voice.
    lone_voice: float  # With next to no bed.
    low_rate: float  # With the band of a low sample rate.
    rumble: float  # Of speech that keeps its rumble and pops.


@dataclass(frozen=True)
class Stem:
    """Mid and side of one clip."""

    singles: Tensor
    power: Tensor

    @staticmethod
    def of(x: Tensor) -> "Stem":
        spectrum = spectra(x)
        return Stem(spectrum[..., :SINGLES].clone(), band_sums(power_of(spectrum)))


@dataclass(frozen=True)
class Batch:
    """With these, the error of a share g is `power * (g - ideal)^2 + residue`."""

    features: Tensor
    power: Tensor
    ideal: Tensor
    residue: Tensor
    mean_power: Tensor  # Of each clip, a hop.
    voice_power: Tensor  # Of the mid.

    @staticmethod
    def empty(clips: int) -> "Batch":
        shape = (CLIP_HOPS, clips, BANDS)
        return Batch(torch.empty(FEATURES, *shape), torch.empty(2, *shape), torch.empty(2, *shape),
                     torch.empty(CLIP_HOPS, clips), torch.empty(clips), torch.empty(shape))


def equaliser(rng: Generator, depth_db: float) -> Tensor:
    octaves = np.log2(BAND_HZ / 500)
    curve = np.interp(octaves, np.linspace(-4.5, 4.5, 10), wander(rng, 10, rng.uniform(2, 9)))
    decibels = depth_db * (curve + 0.3 * rng.standard_normal() * octaves)
    return torch.tensor(10 ** (decibels / 10), dtype=torch.float32)


def low_pass(hz: float) -> Tensor:
    return torch.tensor(1 / (1 + (BAND_HZ / hz) ** 40), dtype=torch.float32)


def voice_gains(rng: Generator, voice: Stem, sings: bool, rumble: float) -> Tensor:
    """Gains of power: equalisation, a limited band, and compression."""
    gains = equaliser(rng, rng.uniform(0, 5))
    cut_hz = log_uniform(rng, 40, 250 if sings or rng.random() < 0.2 else 90)
    if sings or rumble == 0 or rng.random() > rumble:
        gains *= torch.tensor(1 / (1 + (cut_hz / BAND_HZ) ** 6), dtype=torch.float32)
    if sings:  # Records give a singer presence and air.
        treble = torch.tensor(1 / (1 + (2500 / BAND_HZ) ** 3), dtype=torch.float32)
        spectrum = voice.power[0].mean(0)
        share = (spectrum @ treble / (spectrum.sum() + 1e-9)).item()
        gains *= 1 + min(log_uniform(rng, 0.01, 0.25) / (share + 1e-9), 30) * treble
    elif rng.random() < 0.3:
        gains *= low_pass(rng.choice([3800, 5500, 7600, 7600, 7600]))
    if rng.random() < 0.3:
        envelope = leaky(voice.power[0].sum(-1, keepdim=True), 0.7)
        gains = gains * (envelope / (envelope.mean() + 1e-9) + 0.1) ** -rng.uniform(0.2, 0.7)
    return gains.expand(2, CLIP_HOPS, BANDS)


def mixed(rng: Generator, voice: Stem, sings: bool, bed: Stem,
          chances: Chances) -> tuple[Tensor, ...]:
    """The mixture's single bins and power, the voice's power, and their cross-power."""
    of_voice = voice_gains(rng, voice, sings, chances.rumble)
    of_bed = equaliser(rng, rng.uniform(0, 5)) * torch.tensor(
        [1, log_uniform(rng, 0.2, 2)])[:, None, None]
    shared = torch.ones(2, 1, BANDS)
    if rng.random() < (0.15 if sings else 0.35):
        shared[1] = 0  # Mono.
    if rng.random() < chances.low_rate:
        shared *= low_pass(rng.choice([3900, 5400, 7800, 10_500]))
    if rng.random() < 0.15:  # A cut to a louder or a softer scene.
        after = torch.arange(CLIP_HOPS)[:, None] > rng.integers(CLIP_HOPS)
        of_bed = of_bed * torch.where(after, log_uniform(rng, 0.01, 100), 1.0)
    of_voice, of_bed = of_voice * shared, of_bed * shared
    voice_power, bed_power = voice.power * of_voice, bed.power * of_bed

    choice = rng.random()
    ratio_db = rng.normal(-4, 5) if sings else rng.normal(1, 5.5)
    if choice < chances.lone_bed:
        ratio_db = -100
    elif choice < chances.lone_bed + chances.lone_voice:
        ratio_db = rng.uniform(20, 70)
    voice_gain = min(10 ** (ratio_db / 10), 1) / (voice_power.mean().item() + 1e-9)
    bed_gain = min(10 ** (-ratio_db / 10), 1) / (bed_power.mean().item() + 1e-9)

    voice_power *= voice_gain
    voice_singles = voice.singles * (voice_gain * of_voice[..., :SINGLES]).sqrt()
    bed_singles = bed.singles * (bed_gain * of_bed[..., :SINGLES]).sqrt()
    # In the wider bands the stems' phases are taken to average out.
    overlap = (voice_singles * bed_singles.conj()).real
    cross, power = voice_power.clone(), voice_power.add(bed_power, alpha=bed_gain)
    cross[..., :SINGLES] += overlap
    power[..., :SINGLES].add_(overlap, alpha=2).clamp_(min=0)
    return voice_singles[0] + bed_singles[0], power, voice_power, cross


def batches(rng: Generator, clips: Clips, count: int, size: int, uses: int,
            chances: Chances) -> Iterator[Batch]:
    """`count` batches of `size` mixtures. Each voice and each bed serves `uses` times."""
    voices, beds, sung = [], [], []
    for _ in range(count * size // uses):
        voice, bed, sings = clips.pair(rng)
        sung.append(sings)
        voices.append(Stem.of(torch.from_numpy(voice).float()))
        beds.append(Stem.of(torch.from_numpy(bed).float()))
    pairs = [(n, (n + shift) % len(beds)) for n in range(len(voices)) for shift in range(uses)]
    for chosen in rng.permutation(pairs).reshape(count, size, 2):
        batch = Batch.empty(size)
        # A few at a time, which stay in the processor's cache.
        for first in range(0, size, 4):
            parts = [mixed(rng, voices[v], sung[v], beds[b], chances)
                     for v, b in chosen[first:first + 4]]
            singles, power, voice_power, cross = (torch.stack(x, -2) for x in zip(*parts))
            ideal = cross / (power + 1e-20)
            group = slice(first, first + 4)
            batch.features[:, :, group] = features(power[0], power[1], singles)
            batch.power[:, :, group] = power
            batch.ideal[:, :, group] = ideal.clamp_(-3, 4)
            batch.residue[:, group] = (voice_power - ideal * cross).clamp_(min=0).sum((0, 3))
            batch.mean_power[group] = power.sum(3).sum(0).mean(0)
            batch.voice_power[:, group] = voice_power[0]
        yield batch
