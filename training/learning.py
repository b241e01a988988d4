"""The stages of training, and its loop."""
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch

from .clips import CLIP_HOPS, Clips, HarderClips, RecordClips
from .extras import Extras
from .losses import activity_error, envelope_error, spectral_error, true_activity
from .mixtures import Chances, batches
from .network import WIDTH, Network
from .optimiser import Optimiser

BATCH_CLIPS = 48
STEP_HOPS = 64  # The gradient runs back this far; the state runs on.
CLIP_USES = 8
WARM_UP_BATCHES = 10


@dataclass(frozen=True)
class Stage:
    rounds: range
    round_batches: int  # Each is about three minutes of mixtures.
    clips: type[Clips]
    chances: Chances
    error_floor: float
    envelope_weight: float
    activity_weight: float
    look_ahead_weight: float
    #: The share of the full learning rates, after so many rounds of the whole run.
    pace: Callable[[float], float]


STAGES = [
    Stage(range(0, 44), 40, Clips,
          Chances(lone_bed=0.08, lone_voice=0.09, low_rate=0.08, rumble=0),
          error_floor=0.01, envelope_weight=0, activity_weight=0, look_ahead_weight=0,
          pace=lambda done: min(1, (1 - done / 52) / 0.6)),
    Stage(range(44, 61), 40, HarderClips,
          Chances(lone_bed=0.08, lone_voice=0.13, low_rate=0.14, rumble=0.65),
          error_floor=0.002, envelope_weight=10, activity_weight=0, look_ahead_weight=0,
          pace=lambda done: 0.4 * (61 - done) / 17),
    Stage(range(61, 101), 40, RecordClips,
          Chances(lone_bed=0.13, lone_voice=0.12, low_rate=0.14, rumble=0.65),
          error_floor=0.002, envelope_weight=8, activity_weight=1, look_ahead_weight=0.5,
          pace=lambda done: 0.3 * min(done - 60.9, 1, (106 - done) / 30)),
]
ROUNDS = STAGES[-1].rounds.stop
#: The result is the mean of the weights after so many last rounds, which evens out their luck.
AVERAGED_ROUNDS = 20


def train_round(network: Network, optimiser: Optimiser, stage: Stage, clips: Clips, seed: int,
                number: int) -> float:
    """Learns from new mixtures, and returns the mean loss."""
    rng = np.random.default_rng([seed, number])
    state = torch.zeros(1, BATCH_CLIPS, WIDTH)
    losses = []
    for n, batch in enumerate(
            batches(rng, clips, stage.round_batches, BATCH_CLIPS, CLIP_USES, stage.chances)):
        # Half the clips start from the last one's state, as a change of programme does.
        state[:, ::2] = 0
        warmth = min(1, (number * stage.round_batches + n + 1) / WARM_UP_BATCHES)
        active = true_activity(batch)
        for start in range(0, CLIP_HOPS, STEP_HOPS):
            hops = slice(start, start + STEP_HOPS)
            verdict = network(batch.features[:, hops], state, stage.look_ahead_weight > 0)
            state = verdict.state.detach().clone()
            loss = spectral_error(verdict.shares, batch, hops, stage.error_floor)
            if stage.envelope_weight:
                loss = loss + stage.envelope_weight * envelope_error(verdict.shares, batch, hops)
            if stage.activity_weight:
                loss = loss + stage.activity_weight * activity_error(verdict.activity, active[hops])
            if stage.look_ahead_weight:
                loss = loss + stage.look_ahead_weight * spectral_error(verdict.revised, batch, hops,
                                                                       stage.error_floor)
            loss.backward()
            optimiser.step(warmth * stage.pace(number + n / stage.round_batches))
            losses.append(loss.item())
    return float(np.mean(losses))


def train(network: Network, stages: list[Stage], cache: Path, extras: Extras, seed: int,
          report: Callable[[Network], None]) -> None:
    """The run resumes after the last round that it has saved in `cache`."""
    optimiser = Optimiser(network)
    checkpoints = cache / "runs" / f"seed{seed}-from{stages[0].rounds.start}"
    checkpoints.mkdir(parents=True, exist_ok=True)
    saved = sorted(checkpoints.glob("*.pt"))
    done = int(saved[-1].stem) if saved else 0
    if saved:
        weights, optimiser.momenta, adam = torch.load(saved[-1])
        network.load_state_dict(weights)
        optimiser.adam.load_state_dict(adam)

    for stage in stages:
        clips = stage.clips(cache, extras, np.random.default_rng(seed))
        if stage.look_ahead_weight and done <= stage.rounds.start:
            network.start_look_ahead()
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

    last = [torch.load(path)[0] for path in sorted(checkpoints.glob("*.pt"))[-AVERAGED_ROUNDS:]]
    network.load_state_dict({name: torch.stack([weights[name] for weights in last]).mean(0)
                             for name in last[0]})
