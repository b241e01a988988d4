"""Trains the voice model from Debian's packages, and writes its weights into the source tree."""
import argparse
from pathlib import Path

import torch

from . import export, extras, learning, validation
from .network import Network

ROOT = Path(__file__).resolve().parent.parent
WEIGHTS = ROOT / "dsp/voice/weights.bin"


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="train-voice", description=__doc__)
    parser.add_argument("--songs", type=Path, metavar="DIR",
                        help="also validate on these songs, each a folder with the stems lead, "
                             "backing and rest; they are never trained on")
    parser.add_argument("--extras", type=Path, metavar="DIR",
                        help="also train on these: a file for each dry singer in DIR/singers, and "
                             "songs as for --songs")
    parser.add_argument("--refine", action="store_true",
                        help="start from the present weights, and run only the last stage")
    parser.add_argument("--cache", type=Path, default=ROOT / "build-voice", metavar="DIR",
                        help="for packages, decoded audio and checkpoints (default: build-voice)")
    parser.add_argument("--seed", type=int, default=1, help="(default: %(default)s)")
    args = parser.parse_args()
    for option, folder in (("--songs", args.songs), ("--extras", args.extras)):
        if folder and not folder.is_dir():
            parser.error(f"{option}: {folder} is not a folder")
    if args.seed < 0:
        parser.error("--seed must be 0 or more")
    return args


def main() -> None:
    args = arguments()
    # One thread keeps the order of every sum, and so the weights, the same from run to run.
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    scenes = validation.held_out_scenes(args.cache, extras.read(args.extras, args.cache, True),
                                        args.songs)

    def report(network: Network | None) -> None:
        figures = validation.figures(network, scenes)
        print("validation," if network else "ideal shares,", "dB:",
              "; ".join(f"{name} {value:.1f}" for name, value in figures.items()), flush=True)

    report(None)
    torch.manual_seed(args.seed)
    network = export.read_weights(WEIGHTS) if args.refine else Network()
    learning.train(network, learning.STAGES[-1:] if args.refine else learning.STAGES, args.cache,
                   extras.read(args.extras, args.cache, False), args.seed, report)
    export.round_weights(network)
    report(network)
    export.write_weights(network, WEIGHTS)
    export.write_reference(network, ROOT / "tests/dsp/voice")


if __name__ == "__main__":
    main()
