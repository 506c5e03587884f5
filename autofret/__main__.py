"""The `autofret` command, also reached as `python -m autofret`."""

import gc
import os
import sys


def main() -> None:
    """Users run this in shell loops, so it sets up the process for a quick start before anything large is imported."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # no matrix here is large, and starting threads takes time
    gc.set_threshold(200_000)  # importing makes many objects and little garbage
    try:
        from autofret.cli.app import run

        sys.exit(run(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)


if __name__ == "__main__":
    main()
