"""Run what the README and the docs show, and keep the stored results in step with the examples."""

import json
import re

import pytest
from support import CASES, ROOT, blocks, needs_bash, run_page

import autofret
from autofret.calculators.tube.case import Case
from autofret.calculators.tube.crack import CONSTANTS, Crack
from autofret.materials.curves import CURVES
from autofret.materials.reverse import REVERSE_RULES
from scripts.store_results import EXPECTED, runs

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]


@needs_bash
@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "sh|python")], ids=lambda page: page.name)
def test_the_commands_of_a_page_run(page, tmp_path):
    run_page(page, CASES, tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_of_a_page_lead_somewhere(page):
    text = re.sub(r"```.*?```|`[^`]*`", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", one.lower()).replace(" ", "-") for one in headings], name


def test_the_summary_in_the_readme_is_real(cli):
    shown = blocks(ROOT / "README.md", "text")[0][1].splitlines()
    printed = cli("unload", CASES / "waterjet-intensifier.toml").out.splitlines()
    assert [line for line in shown if line not in [*printed, "..."]] == []


def test_the_page_on_cracks_names_every_key_and_law():
    text = (ROOT / "docs" / "cracks.md").read_text(encoding="utf-8")
    assert [key for key in [*Crack.model_fields, *CONSTANTS] if not re.search(rf"[`.]{key}`", text)] == []


def test_the_reference_names_every_key_of_a_tube():
    text = "".join((ROOT / "docs" / name).read_text(encoding="utf-8") for name in ("case-files.md", "flow-theory.md"))
    tables = [Case.child(name) for name in Case.model_fields if not name.endswith("crack")]
    keys = [key for table in tables for key in [*table.model_fields, *table.OTHER_KEYS]]
    keys += [key for law in [*CURVES.values(), *REVERSE_RULES.values()] for key in law.KEYS]
    assert [key for key in keys if not re.search(rf"[`.\[ ]{key}[`\] ]", text)] == []


@pytest.mark.parametrize(
    ("command", "path"), [run[:2] for run in runs()], ids=lambda value: getattr(value, "stem", value)
)
def test_every_example_has_a_stored_result_of_the_same_case(command, path):
    stored = json.loads((EXPECTED / f"{path.stem}.{command}.json").read_text())
    assert stored["command"] == command
    if command not in ("study", "sweep-pressure"):  # whose stored cases hold their options too
        current = json.loads(json.dumps(autofret.read_case(path, command).resolved()))
        if command == "history":  # which always takes flow theory
            current["solver"]["theory"] = "flow"
        assert {key: stored["case"][key] for key in current} == current, "run python -m scripts.store_results"
