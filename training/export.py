"""Writes what the build embeds, and what its tests compare with."""
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

from .features import spectra
from .network import Network
from .validation import shares_of

FULL_SCALE = 32768


def in_file_order(network: Network) -> list[Tensor]:
    """As `Weights` in dsp/voice/voice_weights.hpp lists them."""
    gru = network.memory
    return [*network.encoder.parameters(), *network.before_memory.parameters(),
            gru.weight_ih_l0, gru.bias_ih_l0, gru.weight_hh_l0, gru.bias_hh_l0,
            *network.after_memory.parameters(), *network.decoder.parameters(),
            *network.band_features.parameters(), network.band_context.weight,
            network.band_output.weight]


def round_to_bfloat16(network: Network) -> None:
    for parameter in network.parameters():
        parameter.data = parameter.data.bfloat16().float()


def write_weights(network: Network, path: Path) -> None:
    values = torch.cat([tensor.detach().flatten() for tensor in in_file_order(network)])
    (values.numpy().view(np.uint32) >> 16).astype("<u2").tofile(path)


def write_reference(network: Network, folder: Path) -> None:
    """The shares of a mix of the tests' speech with itself backwards, as a byte each."""
    speech = torch.from_numpy(np.fromfile(folder / "speech.s16", "<i2") / FULL_SCALE).float()
    left, right = speech + 0.5 * speech.flip(0), speech + 0.125 * speech.flip(0)
    shares = shares_of(network, spectra(torch.stack([left + right, left - right])[:, None]))
    (255 * shares[:, 0].transpose(0, 1)).round().byte().numpy().tofile(folder / "shares.u8")
