"""The network. dsp/voice/voice_network.cpp computes the same."""
import torch
from torch import Tensor, nn

from .features import BANDS, FEATURES, PHASE_FEATURES, SINGLES, SPECTRAL_FEATURES

WIDTH = 128
CONTEXT = 4
BAND_WIDTH = 16


class Network(nn.Module):  # type: ignore[misc]
    """A recurrent path hears the whole spectrum and hands each band a few values of context.
    A small layer that all bands share weighs those against the band's own features.
    """

    def __init__(self) -> None:
        super().__init__()
        self.encoder = nn.Linear(SPECTRAL_FEATURES * BANDS + PHASE_FEATURES * SINGLES, WIDTH)
        self.before_memory = nn.Linear(WIDTH, WIDTH)
        self.memory = nn.GRU(WIDTH, WIDTH)
        self.after_memory = nn.Linear(WIDTH, WIDTH)
        self.decoder = nn.Linear(WIDTH, CONTEXT * BANDS)
        self.band_features = nn.Linear(FEATURES, BAND_WIDTH)
        self.band_context = nn.Linear(CONTEXT, BAND_WIDTH, bias=False)
        self.band_output = nn.Linear(BAND_WIDTH, 2, bias=False)

    def forward(self, features: Tensor, state: Tensor | None = None) -> tuple[Tensor, Tensor]:
        """The voice's share of the mid and of the side, and the state after the last hop."""
        _, hops, clips, _ = features.shape
        phases = features[SPECTRAL_FEATURES:SPECTRAL_FEATURES + PHASE_FEATURES, ..., :SINGLES]
        # The phase of a weak bin is mostly noise.
        phases = phases * (1.5 * features[0, ..., :SINGLES] - 0.5).sigmoid_().mul_(2)
        encoded = self.encoder(torch.cat([*features[:SPECTRAL_FEATURES], *phases], -1)).relu()
        encoded = encoded + self.before_memory(encoded).relu()
        recalled, last = self.memory(encoded, state)
        recalled = recalled + encoded
        recalled = recalled + self.after_memory(recalled).relu()
        context = self.decoder(recalled).view(-1, CONTEXT, BANDS)
        context = context.transpose(0, 1).reshape(CONTEXT, -1)
        hidden = torch.addmm(self.band_features.bias[:, None], self.band_features.weight,
                             features.reshape(FEATURES, -1))
        hidden = hidden.addmm_(self.band_context.weight, context).relu_()
        logits = torch.addmm(context[0], self.band_output.weight, hidden)
        return logits.sigmoid().view(2, hops, clips, BANDS), last
