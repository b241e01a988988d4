"""Writes what the build embeds, and what its tests compare with."""
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

from .features import spectra
from .network import Network
from .validation import verdict_on

FULL_SCALE = 32768
LARGEST_WEIGHT = 127


def dense_layers(network: Network) -> list[tuple[Tensor, Tensor]]:
    """Each matrix with its bias, in the order of dsp/voice/voice_weights.cpp."""
    gru = network.memory
    return [(network.encoder.weight, network.encoder.bias),
            (network.before_memory.weight, network.before_memory.bias),
            (gru.weight_ih_l0, gru.bias_ih_l0), (gru.weight_hh_l0, gru.bias_hh_l0),
            (network.after_memory.weight, network.after_memory.bias),
            *((head.decoder.weight, head.decoder.bias)
              for head in (network.causal, network.look_ahead))]


def float_parameters(network: Network) -> list[Tensor]:
    """They follow the dense layers, and are so few that they stay floats."""
    return [*(tensor for head in (network.causal, network.look_ahead)
              for tensor in (*head.features.parameters(), head.context.weight, head.output.weight)),
            *network.activity.parameters()]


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
        file.writelines(floats(tensor) for tensor in float_parameters(network))


def read_weights(path: Path) -> Network:
    network = Network()
    with path.open("rb") as file:
        def take(shape: torch.Size, kind: str = "<f4") -> Tensor:
            return torch.from_numpy(np.fromfile(file, kind, shape.numel())).view(shape)

        for matrix, bias in dense_layers(network):
            matrix.data.copy_(take(matrix.shape, "i1") * take(bias.shape)[:, None])
            bias.data.copy_(take(bias.shape))
        for tensor in float_parameters(network):
            tensor.data.copy_(take(tensor.shape))
    return network


def write_reference(network: Network, folder: Path) -> None:
    """The shares and the activity in a mix of the tests' speech with itself backwards."""
    speech = torch.from_numpy(np.fromfile(folder / "speech.s16", "<i2") / FULL_SCALE).float()
    left, right = speech + 0.5 * speech.flip(0), speech + 0.125 * speech.flip(0)
    verdict = verdict_on(network, spectra(torch.stack([left + right, left - right])[:, None]))
    for name, values in (("shares", verdict.shares[:, :, 0].transpose(0, 1)),
                         ("revised", verdict.revised[:, :-1, 0].transpose(0, 1)),
                         ("activity", verdict.activity.sigmoid())):
        (255 * values).round().byte().numpy().tofile(folder / f"{name}.u8")
