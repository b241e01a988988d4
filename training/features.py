"""What the network sees of each hop. dsp/voice/voice_features.cpp computes the same.

Tensors run over (hop, clip, band), after any axis for mid and side or for the features.
"""
import functools
import math

import torch
from torch import Tensor

HOP = 256
#: The lowest bins are a band each, so that a voice's partials can be told from others'.
SINGLES = 48
BAND_WIDTHS = [1] * SINGLES + [3] * 16 + [10] * 16
BANDS = len(BAND_WIDTHS)
BINS = sum(BAND_WIDTHS)
FEATURES = 15
#: The recurrent path sees the first features of every band, and the next of the single bins.
SPECTRAL_FEATURES = 3
PHASE_FEATURES = 3

LEAST_POWER = 1e-30
FLOOR = 1e-7  # Of a band's power, relative to the running level of the whole.
SLOW = 0.99  # What a mean keeps each hop: about a second,
MEDIUM = 0.92  # about 130 ms,
FAST = 0.7  # and about 30 ms.


def spectra(x: Tensor, hop: int = HOP) -> Tensor:
    """The engine's STFT over the last axis, after a hop of silence."""
    frames = torch.nn.functional.pad(x, (hop, 0)).unfold(-1, 2 * hop, hop)
    result: Tensor = torch.fft.rfft(frames * sine_window(hop))
    return result


def sine_window(hop: int) -> Tensor:
    return torch.sin(math.pi * (torch.arange(2 * hop) + 0.5) / (2 * hop))


def power_of(x: Tensor) -> Tensor:
    return torch.addcmul(x.real * x.real, x.imag, x.imag)


def band_sums(x: Tensor) -> Tensor:
    narrow = x[..., SINGLES:SINGLES + 48].unflatten(-1, (16, 3)).sum(-1)
    wide = x[..., SINGLES + 48:BINS].unflatten(-1, (16, 10)).sum(-1)
    return torch.cat([x[..., :SINGLES], narrow, wide], -1)


def band_of_bin(bins: int) -> Tensor:
    """Bins above the last band go with it."""
    bands = torch.arange(BANDS).repeat_interleave(torch.tensor(BAND_WIDTHS))
    return torch.nn.functional.pad(bands, (0, bins - BINS), value=BANDS - 1)


def leaky(x: Tensor, kept: float) -> Tensor:
    """y[t] = kept * y[t-1] + (1 - kept) * x[t], as one product for each block of hops."""
    blocks = []
    last = torch.zeros(x[0].numel())
    for block in x.flatten(1).split(32):
        weights, fading = leaky_weights(len(block), kept)
        blocks.append((weights @ block).addcmul_(fading, last))
        last = blocks[-1][-1]
    return torch.cat(blocks).view(x.shape)


@functools.cache
def leaky_weights(hops: int, kept: float) -> tuple[Tensor, Tensor]:
    age = torch.arange(hops)[:, None] - torch.arange(hops)
    return ((1 - kept) * kept ** age.abs()).tril(), kept ** (age[:, :1] + 1)


def previous(x: Tensor) -> Tensor:
    return torch.cat([torch.zeros_like(x[:1]), x[:-1]])


def features(mid: Tensor, side: Tensor, singles: Tensor) -> Tensor:
    """From the bands' mid and side powers, and the mid's single bins. None depends on level."""
    total = (mid + side).sum(-1, keepdim=True)
    recent = leaky(total, SLOW)
    # Silent hops have no say in the slow means, so sound after silence is as sound at the start.
    heard = total / (total + 1e-4 * recent + LEAST_POWER)
    weight = leaky(heard, SLOW) + 1e-6
    level = recent / weight + LEAST_POWER
    floor = FLOOR * level

    def slow_mean(x: Tensor) -> Tensor:
        return leaky(heard * x, SLOW).add_(x, alpha=1e-6).div_(weight)

    def side_ratio(mid: Tensor, side: Tensor) -> Tensor:
        least = (mid + side).mul_(1e-3).add_(floor)
        return (side + least).div_(mid + least).log_().mul_(0.3)

    out = torch.zeros(FEATURES, *mid.shape)
    loudness = (mid + floor).log_()
    out[0] = (loudness - (level.log() - 8)).mul_(0.3)
    out[1] = side_ratio(mid, side)
    out[2] = (loudness - slow_mean(loudness)).mul_(0.4).clamp_(-4, 4)

    # A steady partial turns by the same angle each hop. A voice's partials glide.
    phase = singles * (mid[..., :SINGLES] + floor).rsqrt_()
    turn = phase * previous(phase).conj()
    glide = turn * previous(turn).conj()
    # A partial in the middle of an odd bin makes half a turn.
    parity = 1 - 2 * (torch.arange(SINGLES) % 2.0)
    out[3, ..., :SINGLES] = glide.real
    out[4, ..., :SINGLES] = glide.imag
    out[5, ..., :SINGLES] = turn.imag * parity
    out[6, ..., :SINGLES] = turn.real * parity
    out[7] = leaky(out[3], FAST).mul_(2)

    out[8] = (out[0] - previous(out[0])).mul_(2)
    out[9] = side_ratio(leaky(mid, FAST), leaky(side, FAST))
    out[10] = slow_mean(out[1])
    rise = (loudness[..., 1:] - loudness[..., :-1]).mul_(0.5)
    out[11, ..., 1:] = rise
    out[12, ..., :-1] = rise
    out[13] = (out[0] - leaky(out[0], MEDIUM)).mul_(1.5)

    # What is left of a bin after the last hop's, turned as it has lately been turning.
    drift = torch.view_as_complex(leaky(torch.view_as_real(turn), MEDIUM))
    expected = previous(singles * drift * (power_of(drift) + 0.01).rsqrt_())
    least = mid[..., :SINGLES] + floor
    surprise = (power_of(singles - expected) + floor) / least
    out[14, ..., :SINGLES] = surprise.clamp_(1e-3, 10).log_().mul_(0.5)
    return out
