"""Seeded signals, float WAV files and measures, with the standard library alone."""

import cmath
import math
import operator
import random
import struct
from array import array
from collections.abc import Sequence
from pathlib import Path

RATE = 48_000
TONE_HZ = 250

Signal = Sequence[float]
Audio = dict[str, Signal]  # By channel position, in the order of the ports.

_MASK_BITS = {"FL": 0, "FR": 1, "FC": 2, "LFE": 3, "RL": 4, "RR": 5, "RC": 8, "SL": 9, "SR": 10,
              "TFL": 12, "TFR": 14, "TRL": 15, "TRR": 17}
_FLOAT_FORMAT = bytes.fromhex("0300000000001000800000aa00389b71")


def silence(seconds: float) -> list[float]:
    return [0.0] * round(seconds * RATE)


def tone(seconds: float, amplitude: float = 0.1, hz: int = TONE_HZ) -> list[float]:
    frames = RATE // hz
    period = [amplitude * math.sin(2 * math.pi * i / frames) for i in range(frames)]
    return period * round(seconds * hz)


def noise(seconds: float, seed: int) -> list[float]:
    generator = random.Random(seed)
    return [generator.uniform(-0.1, 0.1) for _ in range(round(seconds * RATE))]


def scene(seconds: float) -> Audio:
    """A centred tone in diffuse noise, which gives every speaker something to play."""
    centre = tone(seconds)
    return {
        side: list(map(operator.add, centre, noise(seconds, seed)))
        for seed, side in enumerate(("FL", "FR"))
    }


def padded(audio: Audio, seconds: float) -> Audio:
    return {name: [*silence(seconds), *signal, *silence(seconds)] for name, signal in audio.items()}


def speech_over_tone() -> Audio:
    """A recorded voice in the centre, and a tone on the left that is about as loud."""
    # The recording has half the rate.
    speech = array("h", (Path(__file__).parents[1] / "dsp/voice/speech.s16").read_bytes())
    gain = 0.3 / max(speech)
    voice = [gain * (a + x) / 2 for a, b in zip(speech, speech[1:]) for x in (a, b)]
    return {"FL": [a + b for a, b in zip(voice, tone(4, 0.08))], "FR": voice}


def write_wav(path: Path, audio: Audio, repeats: int = 1) -> Path:
    count = len(audio)
    samples = array("f", bytes(4 * count * len(next(iter(audio.values())))))
    for channel, signal in enumerate(audio.values()):
        samples[channel::count] = array("f", signal)
    data = samples.tobytes() * repeats
    mask = sum(1 << _MASK_BITS[position] for position in audio)
    fields = (0xFFFE, count, RATE, 4 * count * RATE, 4 * count, 32, 22, 32, mask, _FLOAT_FORMAT)
    header = b"WAVEfmt " + struct.pack("<IHHIIHHHHI16s", 40, *fields)
    header += b"data" + struct.pack("<I", len(data))
    path.write_bytes(b"RIFF" + struct.pack("<I", len(header) + len(data)) + header + data)
    return path


def read_wav(path: Path, positions: Sequence[str]) -> Audio:
    """Reads floats up to the end of the file, which may still be growing."""
    contents = path.read_bytes() if path.exists() else b""
    start = contents.find(b"data")
    data = contents[start + 8:] if start >= 0 else b""
    count = len(positions)
    samples = array("f", data[: len(data) - len(data) % (4 * count)])
    return {position: samples[channel::count] for channel, position in enumerate(positions)}


def peak(signal: Signal) -> float:
    return max(map(abs, signal), default=0.0)


def level_db(signal: Signal) -> float:
    """RMS, relative to full scale. Silence is -300."""
    return 10 * math.log10(sum(map(operator.mul, signal, signal)) / len(signal) + 1e-30)


def tone_db(signal: Signal, hz: int) -> float:
    """The RMS level of one frequency, which has a whole number of periods in the signal."""
    phasor = sum(x * cmath.exp(2j * math.pi * hz * i / RATE) for i, x in enumerate(signal))
    return 20 * math.log10(math.sqrt(2) * abs(phasor) / len(signal) + 1e-15)


def total_db(audio: Audio) -> float:
    """The power of all channels together."""
    return 10 * math.log10(sum(10 ** (level_db(signal) / 10) for signal in audio.values()))


def error_db(signal: Signal, reference: Signal) -> float:
    assert len(signal) == len(reference)
    return level_db(list(map(operator.sub, signal, reference))) - level_db(reference)


def sounding(audio: Audio, floor_db: float = -70) -> set[str]:
    return {position for position, signal in audio.items() if level_db(signal) > floor_db}


def onset(signal: Signal, threshold: float = 1e-3) -> int | None:
    return next((i for i, sample in enumerate(signal) if abs(sample) > threshold), None)


def largest_step(signal: Signal) -> float:
    """What is left when `tone` is taken out, at any level and phase: a click, at its full size."""
    twice_cosine = 2 * math.cos(2 * math.pi * TONE_HZ / RATE)
    return peak([a - twice_cosine * b + c for a, b, c in zip(signal, signal[1:], signal[2:])])
