"""Compares what comes out live with what should, sample by sample."""

from pathlib import Path

import audio
from audio import Audio
from session import Recording, Session, upmix

# Silence around a signal. The links start during the first, and the last flushes the delays.
PAD_S = 0.4


def render(session: Session, source: Path, positions: tuple[str, ...], *options: str) -> Audio:
    result = session.new_file("render.wav")
    upmix("render", source, result, *options)
    return audio.read_wav(result, positions)


def assert_recorded(recording: Recording, expected: Audio, limit_db: float = -80) -> None:
    """`expected` is padded, and has been played to its end."""
    recording.next(0.1)
    recorded = recording.so_far()
    first = next(iter(expected))
    start, found = audio.onset(expected[first]), audio.onset(recorded[first])
    assert start is not None and found is not None, "nothing was recorded"
    frames = len(expected[first]) - round(1.7 * PAD_S * audio.RATE)
    for position, signal in expected.items():
        assert audio.peak(signal) > 0, f"{position} has nothing to compare"
        error = audio.error_db(recorded[position][found:found + frames],
                               signal[start:start + frames])
        assert error < limit_db, f"{position} differs by {error:.1f} dB"
