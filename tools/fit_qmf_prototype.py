#!/usr/bin/python3
"""Fits the QMF bank's prototype filter, and prints its line for dsp/transform/qmf.cpp.

The prototype is a sum of cosines over eight slots. Two errors are minimised together:

- Echoes. Analysis and synthesis answer an impulse with the prototype's autocorrelation at multiples
  of two slots, which should be zero.
- The stop band: energy more than one band width from the centre, which aliases once the bands are
  filtered.

Needs python3-numpy.
"""
import argparse

import numpy as np
from numpy.typing import NDArray

Vector = NDArray[np.float64]

SLOTS = 8
BANDS = 64  # the weights serve any number of bands
SPECTRUM_SIZE = 16 * SLOTS * BANDS


def prototype(weights: Vector) -> Vector:
    """At unit energy, for the weights of all cosines after the constant."""
    length = SLOTS * BANDS
    angles = np.pi * ((2 * np.arange(length) + 1) / length - 1)
    taps: Vector = 1 + np.cos(np.outer(angles, np.arange(1, len(weights) + 1))) @ weights
    return taps / float(np.linalg.norm(taps))


def echoes(taps: Vector) -> Vector:
    """Each comes once before the main response and once after."""
    lags = range(2 * BANDS, len(taps), 2 * BANDS)
    return np.array([2**0.5 * (taps[lag:] @ taps[:-lag]) for lag in lags])


def stop_band(taps: Vector) -> Vector:
    """The amplitude response there, scaled so that its squares add up to a share of the energy."""
    bins = np.arange(SPECTRUM_SIZE // (2 * BANDS), SPECTRUM_SIZE // 2)
    centred = np.exp(1j * np.pi * bins * (len(taps) - 1) / SPECTRUM_SIZE)
    response: Vector = (np.fft.rfft(taps, SPECTRUM_SIZE)[bins] * centred).real
    return response * float(np.sqrt(2 / SPECTRUM_SIZE))


def fit(cosines: int, stop_band_weight: float) -> Vector:
    """By Gauss-Newton steps from a root-raised-cosine spectrum."""
    def errors(weights: Vector) -> Vector:
        taps = prototype(weights)
        return np.concatenate([echoes(taps), stop_band_weight**0.5 * stop_band(taps)])

    harmonics = np.arange(1, cosines)
    weights: Vector = 2 * np.cos(np.pi * np.minimum(harmonics / SLOTS, 0.5))
    nudges = 1e-6 * np.eye(len(weights))
    for _ in range(200):
        slopes = np.column_stack([errors(weights + d) - errors(weights - d) for d in nudges]) / 2e-6
        step = np.linalg.lstsq(slopes, -errors(weights), rcond=None)[0]
        weights = weights + 0.5 * step
        if np.abs(step).max() < 1e-8:
            return weights
    raise SystemExit("the fit does not converge")


def energy_db(values: Vector) -> float:
    return float(10 * np.log10(values @ values))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--cosines", type=int, default=6, choices=range(4, 17), metavar="4..16")
    parser.add_argument("--stop-band-weight", type=float, default=1.0,
                        help="what the stop band's energy counts against that of the echoes")
    arguments = parser.parse_args()
    if not arguments.stop_band_weight > 0:
        parser.error("--stop-band-weight must be above 0")
    weights = fit(arguments.cosines, arguments.stop_band_weight)
    taps = prototype(weights)
    print(f"// Echoes {energy_db(echoes(taps)):.1f} dB, "
          f"stop band {energy_db(stop_band(taps)):.1f} dB")
    listed = ", ".join(f"{weight:.7f}" for weight in weights)
    print(f"constexpr std::array prototype_cosines{{1.0, {listed}}};")


if __name__ == "__main__":
    main()
