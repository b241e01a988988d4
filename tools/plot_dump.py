#!/usr/bin/python3
"""Plots signals that tools/dump has saved, over the input's spectrogram. Needs Matplotlib."""
import argparse
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

Rows = NDArray[np.float32]
RANGE_DB = 70
TICKS_HZ = [100, 300, 1000, 3000, 10_000]


class Dump:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        samples = np.stack([self["input.left"], self["input.right"]])
        frames = np.concatenate([np.roll(samples, 1, axis=1), samples], axis=2)
        power = np.square(np.abs(np.fft.rfft(frames * np.hanning(frames.shape[2])))).sum(axis=0)
        self.level_db = 10 * np.log10(power / (power.max() + 1e-30) + 1e-12)
        self.seconds = np.arange(len(power)) * self["axes.hop_s"].item()
        self.bin_hz = np.arange(power.shape[1]) * self["axes.bin_hz"].item()

    def __getitem__(self, name: str) -> Rows:
        rows: Rows = np.load(self.folder / f"{name}.npy")
        return rows

    def frequencies(self, rows: Rows) -> Rows:
        return self.bin_hz if rows.shape[1] == len(self.bin_hz) else self["axes.band_hz"][:, 0]


def signal_names(folder: Path) -> list[str]:
    return sorted(path.stem for path in folder.glob("*.npy")
                  if not path.name.startswith(("axes.", "input.")))


def draw_spectrogram(axes: Axes, dump: Dump) -> None:
    axes.pcolormesh(dump.seconds, dump.bin_hz, dump.level_db.T, vmin=-RANGE_DB, vmax=0,
                    cmap="Greys", shading="nearest")
    axes.set_yscale("log")
    axes.set_ylim(40, min(16_000, dump.bin_hz[-1]))
    axes.set_yticks(TICKS_HZ, [str(hz) for hz in TICKS_HZ])
    axes.minorticks_off()
    axes.set_ylabel("Hz")


def draw_panel(figure: Figure, axes: Axes, key: Axes, dump: Dump, names: list[str]) -> None:
    """A signal with a value for each frequency tints the spectrogram. Any other is a line."""
    draw_spectrogram(axes, dump)
    axes.set_title(", ".join(names), loc="left", fontsize="medium")
    lines = [name for name in names if dump[name].shape[1] == 1]
    key.set_visible(len(lines) < len(names))
    for name in (name for name in names if name not in lines):
        rows = dump[name]
        figure.colorbar(axes.pcolormesh(dump.seconds, dump.frequencies(rows), rows.T, alpha=0.6,
                                        vmin=min(rows.min(), 0), vmax=max(rows.max(), 1),
                                        cmap="viridis", shading="nearest"), cax=key)
    if lines:
        values = axes.twinx()
        for name, colour in zip(lines, ("tab:orange", "tab:blue", "tab:red", "tab:green") * 9):
            values.plot(dump.seconds, dump[name], colour, label=name)
        values.legend(loc="lower right")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="that tools/dump wrote")
    parser.add_argument("picture", type=Path, help="such as steering.png")
    parser.add_argument("panels", nargs="*", metavar="NAME[,NAME]",
                        help="the signals of each panel (default: one for each signal)")
    args = parser.parse_args()
    known = signal_names(args.folder)
    if not known:
        parser.error(f"{args.folder} holds no dump")
    panels = [panel.split(",") for panel in args.panels or known]
    for name in (name for panel in panels for name in panel if name not in known):
        parser.error(f"no signal is named {name}; there are {', '.join(known)}")

    dump = Dump(args.folder)
    figure = Figure(figsize=(9, 1.9 * len(panels)), layout="constrained")
    grid = figure.subplots(len(panels), 2, squeeze=False, width_ratios=[60, 1])
    for (axes, key), names in zip(grid, panels):
        draw_panel(figure, axes, key, dump, names)
    grid[-1, 0].set_xlabel("Seconds")
    try:
        figure.savefig(args.picture)
    except (OSError, ValueError) as error:
        raise SystemExit(f"{args.picture}: {error}") from error


if __name__ == "__main__":
    main()
