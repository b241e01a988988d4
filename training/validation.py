"""Mixtures of the speakers, pieces and songs that training never sees, and the figures on them."""
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

from . import catalogue, instruments, production, recordings, singing
from .clips import Shelf, centred, unit
from .extras import Extras
from .features import (HOP, SINGLES, band_of_bin, band_sums, features, power_of, sine_window,
                       spectra)
from .network import Network, Verdict
from .recordings import RATE, Signal, rms

SCENE = 750 * HOP  # 8 s.


@dataclass(frozen=True)
class Scenes:
    """Both run over (mid and side, scene, frame)."""

    voices: Tensor
    beds: Tensor

    @staticmethod
    def of(pairs: list[tuple[Signal, Signal]]) -> "Scenes":
        return Scenes(*(torch.from_numpy(np.stack(x, 1)).float() for x in zip(*pairs)))


def held_out_scenes(cache: Path, extras: Extras, songs: Path | None) -> dict[str, Scenes]:
    """Speech is centred and as loud as its bed. A singer is 4.4 dB under the band."""
    rng = np.random.default_rng(0)
    sources = [s for s in catalogue.sources(cache) if s.held_out]

    def shelf(*kinds: str) -> Shelf:
        return Shelf([recordings.cached(s, cache) for s in sources if s.kind in kinds])

    speech, music, effects = shelf("speech", "words"), shelf("music"), shelf("effects")
    talk = [(unit(centred(speech.draw(rng, SCENE)[0])),
             unit((music if n % 4 else effects).draw(rng, SCENE))) for n in range(32)]
    scenes = {
        "speech, stereo": Scenes.of(talk),
        "speech, mono": Scenes.of([(voice, unit(centred(bed[0]))) for voice, bed in talk]),
        "speech alone": Scenes.of([(voice, 0 * bed) for voice, bed in talk[:16]]),
        "bed alone": Scenes.of([(0 * voice, bed) for voice, bed in talk[:16]]),
        "tones alone": Scenes.of([(0 * voice, unit(centred(instruments.held_tones(rng, SCENE))))
                                  for voice, _ in talk[:16]]),
    }

    def singer() -> Signal:
        return unit(centred(singing.respaced(rng, speech.draw(rng, SCENE + RATE)[0], SCENE)))

    scenes["sung speech"] = Scenes.of([(0.6 * singer(), unit(music.draw(rng, SCENE)))
                                       for _ in range(16)])
    if extras.singers:
        dry = [Shelf(extras.singers).draw(rng, SCENE)[0] for _ in range(48)]
        for name, voices in (("dry singer", [centred(x) for x in dry]),
                             ("produced singer", [production.recorded(rng, x) for x in dry])):
            scenes[name] = Scenes.of([(0.6 * unit(x), unit(music.draw(rng, SCENE)))
                                      for x in voices])
    excerpts = [(0.6 * unit(Shelf([voice]).draw(rng, SCENE)), unit(Shelf([band]).draw(rng, SCENE)))
                for voice, band in zip(extras.vocals, extras.bands) for _ in range(12)]
    for folder in sorted(path for path in songs.iterdir() if path.is_dir()) if songs else []:
        song = recordings.read_song(folder, RATE)
        least = 0.7 * rms(song.voice)
        parts = (np.s_[:, at:at + SCENE] for at in range(0, song.rest.shape[1] - SCENE, SCENE))
        sung = [part for part in parts if rms(song.voice[part]) > least]
        excerpts += [(0.6 * unit(song.voice[part]), unit(song.rest[part])) for part in sung[::2]]
    return scenes | ({"song": Scenes.of(excerpts)} if excerpts else {})


def verdict_on(network: Network, spectrum: Tensor) -> Verdict:
    """`spectrum` runs over (mid and side, scene, hop, bin)."""
    spectrum = spectrum.transpose(1, 2)
    mid, side = band_sums(power_of(spectrum))
    with torch.no_grad():
        verdict: Verdict = network(features(mid, side, spectrum[0, ..., :SINGLES]), look_ahead=True)
    return verdict


def masked(spectrum: Tensor, shares: Tensor) -> Tensor:
    """The signal again, but for its last hop."""
    frames = torch.fft.irfft(spectrum * shares[..., band_of_bin(HOP + 1)]) * sine_window(HOP)
    signal: Tensor = (frames[..., :-1, HOP:] + frames[..., 1:, :HOP]).flatten(-2)
    return signal


def energy(x: Tensor) -> Tensor:
    return x.square().sum((0, 2))


def purity_db(x: Tensor, wanted: Tensor) -> float:
    """The scenes' mean scale-invariant signal-to-distortion ratio."""
    fit = wanted * ((x * wanted).sum((0, 2)) / energy(wanted))[:, None]
    return float(10 * (energy(fit) / energy(x - fit)).log10().mean())


def figures(network: Network | None, scenes: dict[str, Scenes]) -> dict[str, float]:
    """In dB. Without a network, those of the ideal shares."""
    result = {}
    for name, group in scenes.items():
        spectrum = spectra(group.voices + group.beds)
        if network:
            verdict = verdict_on(network, spectrum)
            shares = verdict.shares.transpose(1, 2)
        else:
            cross = band_sums((spectra(group.voices) * spectrum.conj()).real)
            shares = (cross / (band_sums(power_of(spectrum)) + 1e-20)).clamp(0, 1)
        found = masked(spectrum, shares)
        voices, beds = group.voices[..., :-HOP], group.beds[..., :-HOP]
        if name in ("bed alone", "tones alone"):
            result[name] = float(10 * (energy(found) / energy(beds)).mean().log10())
        elif name == "speech alone":
            result[name] = purity_db(found, voices)
        else:
            result[name] = purity_db(found, voices) - purity_db(voices + beds, voices)
        if network and name in ("speech, stereo", "produced singer"):
            revised = masked(spectrum, verdict.revised.transpose(1, 2))
            result[f"{name}, with look-ahead"] = (purity_db(revised, voices)
                                                  - purity_db(voices + beds, voices))
        if name in ("sung speech", "dry singer", "produced singer", "song"):
            mix = voices + beds
            result[f"{name}, backing"] = purity_db(mix - found, beds) - purity_db(mix, beds)
    return result
