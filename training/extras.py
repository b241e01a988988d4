"""Real singers and songs in stems, which no package holds. docs/voice-model.md names them."""
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from . import recordings
from .recordings import RATE, Signal, rms

HELD_OUT = {"makam-guelcin", "vowels-male", "potassium"}


@dataclass(frozen=True)
class Extras:
    singers: list[Signal] = field(default_factory=list)  # Dry: a row of mid.
    vocals: list[Signal] = field(default_factory=list)  # As they are on their records.
    bands: list[Signal] = field(default_factory=list)


def sung_parts(x: Signal) -> Signal:
    """Without the seconds in which next to nothing sounds."""
    seconds = x[:, :x.shape[1] // RATE * RATE].reshape(len(x), -1, RATE)
    sounding = np.sqrt(np.square(seconds[0]).mean(axis=1)) > 0.2 * rms(x[0])
    return seconds[:, sounding].reshape(len(x), -1)


def read(folder: Path | None, cache: Path, held_out: bool) -> Extras:
    """`folder` has a file for each singer in `singers`, and a folder of stems for each song."""
    extras = Extras()
    if folder is None:
        return extras
    for path in sorted(folder.glob("singers/*")):
        if (path.stem in HELD_OUT) == held_out:
            extras.singers.append(recordings.remembered(
                cache, f"singer-{path.stem}",
                lambda: sung_parts(recordings.read(path, RATE, 3600)[:1])))
    for path in sorted(stem.parent for stem in folder.glob("*/lead.*")):
        if (path.name in HELD_OUT) == held_out:
            voice, rest = recordings.remembered(
                cache, f"song-{path.name}", lambda: np.stack(recordings.read_song(path, RATE)))
            extras.vocals.append(sung_parts(voice))
            extras.bands.append(rest)
    return extras
