"""Lists the live tests in some files, or runs one inside `scripts/private-session`.

    run.py FILE...
    run.py --case MODULE/CASE

A case is a function `test_CASE(session)` in a file `test_MODULE.py`. $UPMIXD and $UPMIX name the
programs to test.
"""

import importlib
import sys
from pathlib import Path

from session import Session


def list_cases(files: list[str]) -> None:
    for module in (Path(file).stem for file in files):
        for name in vars(importlib.import_module(module)):
            if name.startswith("test_"):
                print(f"{module.removeprefix('test_')}/{name.removeprefix('test_')}")


def run_case(name: str) -> None:
    if not __debug__:
        sys.exit("run.py: the tests need assertions; unset PYTHONOPTIMIZE")
    module, case = name.split("/")
    with Session() as session:
        getattr(importlib.import_module(f"test_{module}"), f"test_{case}")(session)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--case"]:
        run_case(sys.argv[2])
    else:
        list_cases(sys.argv[1:])
