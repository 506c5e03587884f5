"""The guide's calculator and material law, each added to a copy of the source as the guide says."""

import json
import math
import re
import shutil
import subprocess
import sys

import pytest
from support import CASES, ROOT, blocks

GUIDE = ROOT / "docs" / "code.md"


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("source")
    source = shutil.copytree(ROOT / "autofret", folder / "autofret")
    (_, calculator), (_, law) = blocks(GUIDE, "python")
    (source / "companions" / "thin_shell").mkdir()
    (source / "companions" / "thin_shell" / "__init__.py").touch()
    (source / "companions" / "thin_shell" / "calculator.py").write_text(calculator)
    (source / "materials" / "curves" / "voce.py").write_text(law)
    entry = re.search(r'`("thin-shell": .*)`', GUIDE.read_text(encoding="utf-8"))[1]
    for path, old, new in (
        ("registry.py", "CALCULATORS = {", f"CALCULATORS = {{{entry}"),
        ("materials/curves/__init__.py", "CURVES: ", "from autofret.materials.curves.voce import Voce\nCURVES: "),
        ("materials/curves/__init__.py", " = {", ' = {"voce": Voce,'),
    ):
        (source / path).write_text((source / path).read_text().replace(old, new))

    def command(*arguments):
        done = subprocess.run(
            [sys.executable, "-m", "autofret", *arguments], cwd=folder, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout) if done.stdout.startswith("{") else done.stdout

    (folder / "shell.toml").write_text('[shell]\nradius = 100\nthickness = "0.5 cm"\npressure = 1')
    return command


def test_a_new_calculator_has_every_command(run):
    assert re.search(r"hoop stress +200.0 MPa", run("thin-shell", "shell.toml", "--pressure", "100 bar", "--report"))
    table = run("study", "shell.toml", "--vary", "shell.thickness=5,20", "--json", "--out", "results")["table"]
    assert (table["hoop_stress"], table["warning_codes"]) == ([20, 5], ["", "thick-shell"])
    assert "2 ok" in run("check", "results")
    assert "Shell" in run("schema", "thin-shell")["$defs"]


def test_a_new_law_works_in_batches_and_by_both_theories(run):
    curve = '{type = "voce", yield_stress = 800, gain = 100, rate = 50}'
    settings = f"material={{youngs_modulus = 2e5, poisson_ratio = 0.3, curve = {curve}}}", "solver.strain=small"
    arguments = [CASES / "published-ratio-2.toml", "--json", *(word for text in settings for word in ("--set", text))]
    vary = "--vary", "material.curve.gain=100,200", "--vary", "solver.theory=deformation,flow"
    found = run("study", *arguments, *vary, "--thorough")["table"]["collapse_pressure"]
    limits = [2 / 3**0.5 * strength * math.log(2) for strength in (900, 900, 1000, 1000)]
    assert found == pytest.approx(limits, rel=1e-3)
