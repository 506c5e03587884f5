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

        code = run(sys.argv[1:])
    except KeyboardInterrupt:
        code = 130
    gc.freeze()  # or Python would search every module's objects for garbage on its way out
    sys.exit(code)


if __name__ == "__main__":
    main()
