"""Solve many random cases and check each one: python -m scripts.campaign [--kind KIND] [--cases N] [--seed N]."""

from __future__ import annotations

import argparse
import json
import sys
from collections import Counter
from concurrent.futures import Executor, ProcessPoolExecutor
from itertools import repeat

import numpy as np

from scripts.campaign.kinds import KINDS, Kind


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kind", choices=KINDS, action="append", help="by default all of them")
    parser.add_argument("--cases", type=int, help="of each kind")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--jobs", type=int, default=None)
    arguments, failures = parser.parse_args(), 0
    with ProcessPoolExecutor(arguments.jobs) as pool:
        for name in arguments.kind or KINDS:
            print(name, flush=True)
            failures += _report(pool, KINDS[name], arguments.seed, arguments.cases or KINDS[name].cases)
    return int(failures > 0)


def _report(pool: Executor, kind: Kind, seed: int, cases: int) -> int:
    """Print the counts and the errors, and each case that fails. The result is the number of those."""
    verdicts: Counter[str] = Counter()
    errors = []
    tasks = range(-(-cases // kind.task_cases))
    for outcomes in pool.map(kind.run, repeat(seed), tasks, repeat(kind.task_cases)):
        for verdict, error, case in outcomes:
            verdicts[verdict] += 1
            errors += [] if np.isnan(error) else [error]
            if verdict.startswith("FAILED"):
                print(verdict, error, json.dumps(case.resolved()), sep="\t", file=sys.stderr, flush=True)
    for verdict, count in verdicts.most_common():
        print(f"{count:8}  {verdict}")
    for share in (50, 99, 100) if errors else ():
        error = 100 * np.percentile(errors, share, method="higher")
        print(f"          {share} % of {len(errors)} are within {error:.2g} % {kind.error}", flush=True)
    return sum(count for verdict, count in verdicts.items() if verdict.startswith("FAILED"))


if __name__ == "__main__":
    sys.exit(main())
