"""Time autofret beside CalculiX, and print each ratio with its target. The exit code is 1 if one is missed."""

from __future__ import annotations

import argparse
import platform
import shutil
import sys

from scripts.benchmarks import bulk, cross_bore, flow, speed


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("--million", action="store_true", help="also run a study of a million cases, for its memory")
    parts = {
        "speed": lambda: speed.measure(arguments.million),
        "bulk": bulk.measure,
        "flow": flow.measure,
        "cross-bore": cross_bore.measure,
    }
    parser.add_argument("--part", choices=parts, action="append", help="by default all of them")
    arguments = parser.parse_args()
    if not shutil.which("ccx"):
        sys.exit("the benchmark needs CalculiX; on Debian or Ubuntu: apt-get install calculix-ccx")
    print(f"Python {platform.python_version()} on {platform.system()} {platform.machine()}\n")
    print("| What | Measured | Target | Met |\n|---|---|---|---|")
    missed = False
    for what, measured, target, met in (row for part in arguments.part or parts for row in parts[part]()):
        print(f"| {what} | {measured} | {target} | {'' if not target else 'yes' if met else 'no'} |", flush=True)
        missed |= not met
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
