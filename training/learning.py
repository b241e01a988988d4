"""The stages of training, and its loop."""
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch

from .clips import CLIP_HOPS, Clips, HarderClips
from .losses import envelope_error, spectral_error
from .mixtures import Chances, batches
from .network import WIDTH, Network
from .optimiser import Optimiser

BATCH_CLIPS = 48
STEP_HOPS = 64  # The gradient runs back this far; the state runs on.
ROUND_BATCHES = 40
CLIP_USES = 8
WARM_UP_BATCHES = 10


@dataclass(frozen=True)
class Stage:
    rounds: range
    clips: type[Clips]
    chances: Chances
    error_floor: float
    envelope_weight: float
    #: The share of the full learning rates, after so many rounds of the whole run.
    pace: Callable[[float], float]


STAGES = [
    Stage(range(0, 44), Clips, Chances(lone_voice=0.09, low_rate=0.08, rumble=0),
          error_floor=0.01, envelope_weight=0, pace=lambda done: min(1, (1 - done / 52) / 0.6)),
    Stage(range(44, 61), HarderClips, Chances(lone_voice=0.13, low_rate=0.14, rumble=0.65),
          error_floor=0.002, envelope_weight=10, pace=lambda done: 0.4 * (61 - done) / 17),
]
ROUNDS = STAGES[-1].rounds.stop


def train_round(network: Network, optimiser: Optimiser, stage: Stage, clips: Clips, seed: int,
                number: int) -> float:
    """Learns from about two hours of new mixtures, and returns the mean loss."""
    rng = np.random.default_rng([seed, number])
    state = torch.zeros(1, BATCH_CLIPS, WIDTH)
    losses = []
    for n, batch in enumerate(
            batches(rng, clips, ROUND_BATCHES, BATCH_CLIPS, CLIP_USES, stage.chances)):
        # Half the clips start from the last one's state, as a change of programme does.
        state[:, ::2] = 0
        warmth = min(1, (number * ROUND_BATCHES + n + 1) / WARM_UP_BATCHES)
        for start in range(0, CLIP_HOPS, STEP_HOPS):
            hops = slice(start, start + STEP_HOPS)
            shares, state = network(batch.features[:, hops], state)
            state = state.detach().clone()
            loss = spectral_error(shares, batch, hops, stage.error_floor)
            if stage.envelope_weight:
                loss = loss + stage.envelope_weight * envelope_error(shares, batch, hops)
            loss.backward()
            optimiser.step(warmth * stage.pace(number + n / ROUND_BATCHES))
            losses.append(loss.item())
    return float(np.mean(losses))


def train(cache: Path, seed: int, report: Callable[[Network], None]) -> Network:
    """The run resumes after the last round that it has saved in `cache`."""
    torch.manual_seed(seed)
    network = Network()
    optimiser = Optimiser(network)
    checkpoints = cache / "runs" / f"seed{seed}"
    checkpoints.mkdir(parents=True, exist_ok=True)
    saved = sorted(checkpoints.glob("*.pt"))
    done = int(saved[-1].stem) if saved else 0
    if saved:
        weights, optimiser.momenta, adam = torch.load(saved[-1])
        network.load_state_dict(weights)
        optimiser.adam.load_state_dict(adam)

    for stage in STAGES:
        clips = stage.clips(cache, np.random.default_rng(seed))
        for number in range(max(done, stage.rounds.start), stage.rounds.stop):
            loss = train_round(network, optimiser, stage, clips, seed, number)
            partial = checkpoints / "partial"
            torch.save((network.state_dict(), optimiser.momenta, optimiser.adam.state_dict()),
                       partial)
            partial.rename(checkpoints / f"{number + 1:04}.pt")
            print(f"round {number + 1} of {ROUNDS}: loss {loss:.3f}, "
                  f"{time.process_time() / 60:.1f} CPU-minutes", flush=True)
            if (number + 1) % 8 == 0:
                report(network)
    return network
