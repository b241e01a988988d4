"""Cuts the corpus of tools/ablate out of the trainer's recordings: half an hour of music, and
speech and singing to lay over it.
"""
import argparse
from pathlib import Path

import numpy as np
import soundfile

from . import catalogue, extras, recordings
from .recordings import Signal, rms

RATE = 48_000
SECONDS = 6
PIECES = 300
VOICES = 50


def write(folder: Path, excerpts: list[Signal]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for number, x in enumerate(excerpts):
        channels = x if len(x) == 1 else np.stack([x[0] + x[1], x[0] - x[1]])
        soundfile.write(folder / f"{number:03}.wav", 0.05 * channels.T / rms(x), RATE, "FLOAT")


def drawn(rng: np.random.Generator, signals: list[Signal], count: int) -> list[Signal]:
    """As many excerpts of each signal, as far as they go, with no overlap."""
    size = SECONDS * recordings.RATE
    cuts = [(turn, rng.random(), x[:, at * size:(at + 1) * size])
            for x in signals for turn, at in enumerate(rng.permutation(x.shape[1] // size))]
    chosen = [x for _, _, x in sorted(cuts, key=lambda cut: cut[:2]) if rms(x) > 1e-3][:count]
    return [recordings.resampled(x, recordings.RATE, RATE) for x in chosen]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--cache", type=Path, default=Path("build-voice"), metavar="DIR")
    parser.add_argument("--extras", type=Path, metavar="DIR", help="as for scripts/train-voice")
    args = parser.parse_args()
    sources = list(catalogue.sources(args.cache))
    music, voices = ([recordings.cached(s, args.cache) for s in sources if s.kind == kind]
                     for kind in ("music", "speech"))
    for held_out in (False, True):
        more = extras.read(args.extras, args.cache, held_out)
        music += more.bands
        voices += more.singers
    rng = np.random.default_rng(0)
    write(args.folder / "music", drawn(rng, music, PIECES))
    write(args.folder / "speech", drawn(rng, voices, VOICES))


if __name__ == "__main__":
    main()
