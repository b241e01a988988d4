"""What training lowers."""
import numpy as np
import torch
from torch import Tensor

from .features import MEDIUM, leaky
from .mixtures import BAND_HZ, Batch

COMPRESSED_WEIGHT = 0.7
ENVELOPE_HOPS = 32  # About a third of a second.
#: The amplitude at which the rest stays when a voice is lifted.
KEPT_REST = 0.15
#: Which of 15 thirds of an octave, from 150 Hz up, each band belongs to.
THIRDS = (torch.tensor(3 * np.log2(BAND_HZ / 150)).round()[:, None] == torch.arange(15)).float()
SPEECH_RANGE = torch.tensor((BAND_HZ > 150) & (BAND_HZ < 5000)).float()
#: A false alarm lowers music, which is worse than to leave a word as it was mixed.
FALSE_ALARM_WEIGHT = 2


def spectral_error(shares: Tensor, batch: Batch, hops: slice, floor: float) -> Tensor:
    """The logarithm of each clip's error, in the spectrum and in the compressed spectrum.

    The first is what a signal-to-distortion ratio measures. The second gives the weak bands that
    carry consonants a say. An error under `floor` times the mixture is no longer worth lowering.
    """
    power, ideal = batch.power[:, hops], batch.ideal[:, hops]

    def per_clip(x: Tensor) -> Tensor:
        return x.sum(3).sum((0, 1))

    # Against the whole clip's power too, or a pause between words would count as much as a word.
    whole = 0.5 * (per_clip(power) + batch.mean_power * power.shape[1]) + 1e-12
    error = per_clip(power * (shares - ideal).square()) + batch.residue[hops].sum(0)
    weights = power.sqrt()
    weights[1] *= 0.5
    compressed = per_clip(weights * (shares - ideal.clamp(0, 1)).square())
    compressed_whole = per_clip(weights) + 0.2 * batch.mean_power.sqrt() * power.shape[1] + 1e-6
    return ((error / whole + floor).log().mean()
            + COMPRESSED_WEIGHT * (compressed / compressed_whole + floor).log().mean())


def envelope_error(shares: Tensor, batch: Batch, hops: slice) -> Tensor:
    """One minus the correlation of the lifted voice's envelopes with the clean voice's.

    This is the form of the intelligibility measure ESTOI (Jensen and Taal, 2016).
    """
    def thirds(power: Tensor) -> Tensor:
        return (power @ THIRDS / (batch.mean_power[:, None] + 1e-12)).unflatten(
            0, (-1, ENVELOPE_HOPS))

    clean = thirds(batch.voice_power[hops])
    lifted = thirds(batch.power[0, hops] * (KEPT_REST + (1 - KEPT_REST) * shares[0]).square())
    spoken = (clean.sum(3, keepdim=True) > 2e-4).float()
    count = spoken.sum(1, keepdim=True)

    def pattern(power: Tensor) -> Tensor:
        x = (power + 1e-8).sqrt() * spoken
        x = (x - x.sum(1, keepdim=True) / count.clamp(min=1)) * spoken
        x = x * (x.square().sum(1, keepdim=True) + 1e-5).rsqrt()
        x = x - x.mean(3, keepdim=True)
        return x * (x.square().sum(3, keepdim=True) + 1e-3).rsqrt()

    counted = spoken * (count > ENVELOPE_HOPS / 2)
    correlation = (pattern(clean) * pattern(lifted)).sum(3, keepdim=True)
    return ((1 - correlation) * counted).sum() / (counted.sum() + 1)


def true_activity(batch: Batch) -> Tensor:
    """1 while the voice is within 15 dB of the mix, and 0 from 25 dB under it.

    Both are means over about 130 ms, which bridge the gaps between words.
    """
    voice, mix = (leaky(x @ SPEECH_RANGE, MEDIUM) for x in (batch.voice_power, batch.power[0]))
    return ((voice / (mix + 1e-4 * batch.mean_power + 1e-20) + 1e-9).log10() + 2.5).clamp(0, 1)


def activity_error(log_odds: Tensor, truth: Tensor) -> Tensor:
    """The cross-entropy."""
    softplus = torch.nn.functional.softplus
    return (truth * softplus(-log_odds)
            + FALSE_ALARM_WEIGHT * (1 - truth) * softplus(log_odds)).mean()
