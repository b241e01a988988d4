"""The loss and the training loop."""
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

from .clips import CLIP_HOPS, Clips
from .mixtures import Batch, batches
from .network import WIDTH, Network
from .optimiser import Optimiser

BATCH_CLIPS = 48
STEP_HOPS = 64  # The gradient runs back this far; the state runs on.
ROUND_BATCHES = 40
CLIP_USES = 8
#: An error this far under the mixture is no longer worth lowering.
ERROR_FLOOR = 0.01
COMPRESSED_WEIGHT = 0.7


def loss(shares: Tensor, batch: Batch, hops: slice) -> Tensor:
    """The logarithm of each clip's error, in the spectrum and in the compressed spectrum.

    The first is what a signal-to-distortion ratio measures. The second gives the weak bands that
    carry consonants a say.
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
    return ((error / whole + ERROR_FLOOR).log().mean()
            + COMPRESSED_WEIGHT * (compressed / compressed_whole + ERROR_FLOOR).log().mean())


def pace(progress: float) -> float:
    """The learning rate's share: full for the first 40% of the run, then falling to nothing."""
    return min(1, (1 - progress) / 0.6)


def train(clips: Clips, seed: int, rounds: int, checkpoints: Path,
          report: Callable[[Network], None]) -> Network:
    """Each round draws its own clips. The run resumes after the last round in `checkpoints`."""
    torch.manual_seed(seed)
    network = Network()
    optimiser = Optimiser(network)
    checkpoints.mkdir(parents=True, exist_ok=True)
    saved = sorted(checkpoints.glob("*.pt"))
    done = int(saved[-1].stem) if saved else 0
    if saved:
        weights, optimiser.momenta, adam = torch.load(saved[-1])
        network.load_state_dict(weights)
        optimiser.adam.load_state_dict(adam)

    for number in range(done, rounds):
        rng = np.random.default_rng([seed, number])
        state = torch.zeros(1, BATCH_CLIPS, WIDTH)
        losses = []
        for n, batch in enumerate(batches(rng, clips, ROUND_BATCHES, BATCH_CLIPS, CLIP_USES)):
            # Half the clips start from the last one's state, as a change of programme does.
            state[:, ::2] = 0
            warmth = min(1, (number * ROUND_BATCHES + n + 1) / 10)
            for start in range(0, CLIP_HOPS, STEP_HOPS):
                hops = slice(start, start + STEP_HOPS)
                shares, state = network(batch.features[:, hops], state)
                state = state.detach().clone()
                cost = loss(shares, batch, hops)
                cost.backward()
                optimiser.step(warmth * pace((number + n / ROUND_BATCHES) / rounds))
                losses.append(cost.item())
        torch.save((network.state_dict(), optimiser.momenta, optimiser.adam.state_dict()),
                   checkpoints / f"{number + 1:04}.pt")
        print(f"round {number + 1} of {rounds}: loss {np.mean(losses):.3f}, "
              f"{time.process_time() / 60:.1f} CPU-minutes", flush=True)
        if (number + 1) % 8 == 0:
            report(network)
    return network
