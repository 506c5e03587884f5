"""Compute the tables in autofret/cracks again: python -m scripts.crack_tables {bore,outer,surface} [--out FILE].

`command` and `tables` handle the files. Each model's method is at the top of `long_crack` and `surface_flaw`.
"""

import os
import sys

if __name__ == "__main__":
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the matrices are small; this must precede numpy's import
    from scripts.crack_tables.command import main

    sys.exit(main(sys.argv[1:]))
