"""Decodes the catalogue's sources, and songs in stems, to mid and side signals."""
import subprocess
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soundfile
from numpy.typing import NDArray
from scipy import fft

from .catalogue import Source

#: Training runs at half of 48 kHz with half the frame, which gives the same bins up to 12 kHz.
RATE = 24_000
Signal = NDArray[np.float32]


class Song(NamedTuple):
    """Each stem has a row of mid and a row of side."""

    voice: Signal
    rest: Signal


def rms(x: Signal) -> float:
    return float(np.sqrt(np.mean(np.square(x))) + 1e-9)


def resampled(x: Signal, rate: int, new_rate: int) -> Signal:
    block = rate // 25  # 40 ms is a whole number of frames at every usual rate.
    blocks = fft.next_fast_len(x.shape[-1] // block + 1, real=True)
    size = blocks * (new_rate // 25)
    y: Signal = fft.irfft(fft.rfft(x, blocks * block), size) * (new_rate / rate)
    return y[..., :x.shape[-1] * new_rate // rate]


def read(path: Path, rate: int, seconds: int) -> Signal:
    """The middle `seconds` of a file, as a row of mid and a row of side."""
    with soundfile.SoundFile(path) as file:
        frames = min(file.frames, seconds * file.samplerate)
        file.seek((file.frames - frames) // 2)
        x = file.read(frames, dtype="float32", always_2d=True)
        mid_side = np.stack([x[:, 0] + x[:, -1], x[:, 0] - x[:, -1]]) / 2
        return resampled(mid_side, file.samplerate, rate)


def read_g722(paths: list[Path], rate: int, seconds: int) -> Signal:
    coded = b"".join(path.read_bytes() for path in paths)[:8000 * seconds]
    pcm = subprocess.run("ffmpeg -v error -f g722 -i - -f f32le -".split(), input=coded,
                         stdout=subprocess.PIPE, check=True).stdout
    return resampled(np.frombuffer(pcm, np.float32)[None], 16_000, rate)


def trimmed(x: Signal, rate: int) -> Signal:
    """Without the silence at its ends, but for 50 ms."""
    loud = np.flatnonzero(np.abs(x[0]) >= 0.03 * np.abs(x[0]).max())
    return x[:, max(loud[0] - rate // 20, 0):loud[-1] + rate // 20]


def takes(source: Source, rate: int) -> Iterator[Signal]:
    order = np.random.default_rng(zlib.crc32(source.name.encode())).permutation(len(source.files))
    files = [source.files[n] for n in order]
    if files[0].suffix == ".g722":
        yield read_g722(files, rate, source.seconds)
        return
    for path in files:
        try:
            x = read(path, rate, source.seconds if len(files) == 1 else 30)
        except soundfile.LibsndfileError as error:
            print(f"skipping {path}: {error.error_string}")
            continue
        if x.shape[1] > rate // 10 and rms(x) > 1e-4:
            yield trimmed(x, rate)


def decoded(source: Source, rate: int) -> Signal:
    """A source's files end to end at one level. Voices have a row of mid only."""
    rows = 1 if source.kind in ("speech", "words") else 2
    parts = [np.zeros((rows, 0), np.float32)]
    for x in takes(source, rate):
        parts.append(x[:rows] / rms(x[0]))
        if sum(part.shape[1] for part in parts) >= (source.seconds - 1) * rate:
            break
    return np.concatenate(parts, axis=1)


def remembered(cache: Path, name: str, decode: Callable[[], Signal]) -> Signal:
    path = cache / "decoded" / f"{name}.npy"
    if not path.exists():
        path.parent.mkdir(exist_ok=True)
        partial = path.with_suffix(".partial.npy")
        np.save(partial, decode())
        partial.rename(path)
    x: Signal = np.load(path, mmap_mode="r")
    return x


def cached(source: Source, cache: Path) -> Signal:
    return remembered(cache, source.name, lambda: decoded(source, RATE))


def read_song(folder: Path, rate: int) -> Song:
    stems = []
    for stem in ("lead", "backing", "rest"):
        paths = sorted(folder.glob(f"{stem}.*"))
        if not paths:
            raise SystemExit(f"{folder} has no stem named {stem}")
        stems.append(read(paths[0], rate, 3600))
    frames = min(stem.shape[1] for stem in stems)
    lead, backing, rest = (stem[:, :frames] for stem in stems)
    return Song(lead + backing, rest)
