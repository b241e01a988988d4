"""The network. dsp/voice/voice_network.cpp computes the same."""
from typing import NamedTuple

import torch
from torch import Tensor, nn

from .features import BANDS, FEATURES, PHASE_FEATURES, SINGLES, SPECTRAL_FEATURES

WIDTH = 128
CONTEXT = 4
BAND_WIDTH = 16


class Verdict(NamedTuple):
    shares: Tensor  # The voice's, of the mid and of the side.
    revised: Tensor  # The same with a hop of look-ahead, where that was asked for and is there.
    activity: Tensor  # The log odds that someone is speaking or singing.
    state: Tensor  # After the last hop.


class Head(nn.Module):  # type: ignore[misc]
    """Hands each band a few values of context from the recurrent path. A small layer that all
    bands share weighs those against the band's own features, in so many `frames`.
    """

    def __init__(self, frames: int) -> None:
        super().__init__()
        self.decoder = nn.Linear(WIDTH, CONTEXT * BANDS)
        self.features = nn.Linear(frames * FEATURES, BAND_WIDTH)
        self.context = nn.Linear(CONTEXT, BAND_WIDTH, bias=False)
        self.output = nn.Linear(BAND_WIDTH, 2, bias=False)

    def forward(self, features: Tensor, recalled: Tensor) -> Tensor:
        context = self.decoder(recalled).view(-1, CONTEXT, BANDS)
        context = context.transpose(0, 1).reshape(CONTEXT, -1)
        hidden = torch.addmm(self.features.bias[:, None], self.features.weight, features.flatten(1))
        hidden = hidden.addmm_(self.context.weight, context).relu_()
        logits = torch.addmm(context[0], self.output.weight, hidden)
        return logits.sigmoid().view(2, *features.shape[1:])


class Network(nn.Module):  # type: ignore[misc]
    """A recurrent path hears the whole spectrum. One head judges a frame at once, and another when
    the next frame has come too.
    """

    def __init__(self) -> None:
        super().__init__()
        self.encoder = nn.Linear(SPECTRAL_FEATURES * BANDS + PHASE_FEATURES * SINGLES, WIDTH)
        self.before_memory = nn.Linear(WIDTH, WIDTH)
        self.memory = nn.GRU(WIDTH, WIDTH)
        self.after_memory = nn.Linear(WIDTH, WIDTH)
        self.causal = Head(1)
        self.activity = nn.Linear(WIDTH, 1)
        self.look_ahead = Head(2)

    def forward(self, features: Tensor, state: Tensor | None = None,
                look_ahead: bool = False) -> Verdict:
        phases = features[SPECTRAL_FEATURES:SPECTRAL_FEATURES + PHASE_FEATURES, ..., :SINGLES]
        # The phase of a weak bin is mostly noise.
        phases = phases * (1.5 * features[0, ..., :SINGLES] - 0.5).sigmoid_().mul_(2)
        encoded = self.encoder(torch.cat([*features[:SPECTRAL_FEATURES], *phases], -1)).relu()
        encoded = encoded + self.before_memory(encoded).relu()
        recalled, last = self.memory(encoded, state)
        recalled = recalled + encoded
        recalled = recalled + self.after_memory(recalled).relu()
        shares = revised = self.causal(features, recalled)
        if look_ahead:
            late = self.look_ahead(torch.cat([features[:, :-1], features[:, 1:]]), recalled[1:])
            revised = torch.cat([late, shares[:, -1:]], 1)
        return Verdict(shares, revised, self.activity(recalled)[..., 0], last)

    def start_look_ahead(self) -> None:
        """From the causal head, which takes no notice of the next frame."""
        start = self.causal.state_dict()
        start["features.weight"] = nn.functional.pad(start["features.weight"], (0, FEATURES))
        self.look_ahead.load_state_dict(start)
