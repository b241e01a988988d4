"""Writes what the build embeds, and what its tests compare with."""
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

from .features import spectra
from .network import Network
from .validation import shares_of

FULL_SCALE = 32768
LARGEST_WEIGHT = 127


def dense_layers(network: Network) -> list[tuple[Tensor, Tensor]]:
    """Each matrix with its bias, as `Weights` in dsp/voice/voice_weights.hpp lists them."""
    gru = network.memory
    return [(network.encoder.weight, network.encoder.bias),
            (network.before_memory.weight, network.before_memory.bias),
            (gru.weight_ih_l0, gru.bias_ih_l0), (gru.weight_hh_l0, gru.bias_hh_l0),
            (network.after_memory.weight, network.after_memory.bias),
            (network.decoder.weight, network.decoder.bias)]


def band_parameters(network: Network) -> list[Tensor]:
    """They follow the dense layers, and are so few that they stay floats."""
    return [*network.band_features.parameters(), network.band_context.weight,
            network.band_output.weight]


def quantised(matrix: Tensor) -> tuple[Tensor, Tensor]:
    """8-bit weights, and the scale of each row."""
    scales = matrix.detach().abs().amax(1).clamp(min=1e-30) / LARGEST_WEIGHT
    return (matrix.detach() / scales[:, None]).round().to(torch.int8), scales


def round_weights(network: Network) -> None:
    """To the values that the file holds."""
    for matrix, _ in dense_layers(network):
        weights, scales = quantised(matrix)
        matrix.data.copy_(weights * scales[:, None])


def write_weights(network: Network, path: Path) -> None:
    def floats(tensor: Tensor) -> bytes:
        return bytes(tensor.detach().numpy().astype("<f4").tobytes())

    with path.open("wb") as file:
        for matrix, bias in dense_layers(network):
            weights, scales = quantised(matrix)
            file.write(weights.numpy().tobytes() + floats(scales) + floats(bias))
        file.writelines(floats(tensor) for tensor in band_parameters(network))


def write_reference(network: Network, folder: Path) -> None:
    """The shares of a mix of the tests' speech with itself backwards, as a byte each."""
    speech = torch.from_numpy(np.fromfile(folder / "speech.s16", "<i2") / FULL_SCALE).float()
    left, right = speech + 0.5 * speech.flip(0), speech + 0.125 * speech.flip(0)
    shares = shares_of(network, spectra(torch.stack([left + right, left - right])[:, None]))
    (255 * shares[:, 0].transpose(0, 1)).round().byte().numpy().tofile(folder / "shares.u8")
