"""Cases and reference data that several test files use."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig

import pytest

import autofret
from scripts.validation.references import ROOT, calculix_cases, deformation_cases

__all__ = ["A723", "CASES", "ENDS", "ROOT", "bilinear", "calculix_cases", "deformation_cases", "tube"]

CASES = ROOT / "cases"
ENDS = ["closed", "open", "plane-strain", "plane-stress"]
A723 = {"name": "A723-1130"}
needs_bash = pytest.mark.skipif(not shutil.which("bash"), reason="the docs' commands are for a POSIX shell")


def bilinear(yield_stress=1000, plastic_modulus=2000, reverse="kinematic", poisson_ratio=0.3, youngs_modulus=209000):
    return {
        "youngs_modulus": youngs_modulus,
        "poisson_ratio": poisson_ratio,
        "curve": {"type": "bilinear", "yield_stress": yield_stress, "plastic_modulus": plastic_modulus},
        "reverse": {"type": reverse} if isinstance(reverse, str) else reverse,
    }


def tube(ratio=2, ends="plane-strain", material=A723, inner=10, **rest):
    """A case; `rest` holds the load, as in `overstrain=0.7`, and any further tables."""
    load = {key: rest.pop(key) for key in ("pressure", "overstrain", "bore_strain", "outer_strain") if key in rest}
    cylinder = {"inner_radius": inner, "wall_ratio": ratio, "ends": ends}
    return autofret.Case.parse({"cylinder": cylinder, "material": material, "autofrettage": load or None, **rest})


def autofret_under(start_method):
    """The command, in a Python that starts its processes by this method."""
    choice = f"import multiprocessing; multiprocessing.set_start_method({start_method!r})"
    return [sys.executable, "-c", f"{choice}; from autofret.__main__ import main; main()"]


def blocks(page, languages):
    return re.findall(rf"^```({languages})\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


def run_page(page, cases, folder):
    """Run the commands and programs of a page in turn, in a folder with a copy of the examples."""
    shutil.copytree(cases, folder / "cases")
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    for language, text in blocks(page, "sh|python"):
        if "scripts/bootstrap.py" not in text:  # which is what runs these tests
            command = ["bash", "-e", "-o", "pipefail", "-c", text] if language == "sh" else [sys.executable, "-c", text]
            done = subprocess.run(command, cwd=folder, env=os.environ | {"PATH": path}, capture_output=True, text=True)
            assert done.returncode == 0, f"{text}\n{done.stderr}"
