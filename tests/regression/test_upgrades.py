"""Against a result of another version, what a release may change is a note, and a changed value still a difference."""

import json
from pathlib import Path
from xml.etree import ElementTree

import pytest
from support import CASES

import autofret

TUBE = CASES / "published-ratio-2.toml"
RUNS = {
    "unload": lambda: autofret.unload(autofret.read_case(TUBE, settings={"service.pressure": 700, "output.points": 5})),
    "compare": lambda: autofret.compare(
        autofret.read_case(TUBE, settings={"material.reverse": {"type": "kinematic"}, "output.points": 5})
    ),
    "study": lambda: autofret.study(TUBE, {"autofrettage.pressure": [100, 700, 5000]}),
}


@pytest.fixture(scope="module")
def texts():
    return {command: autofret.to_json(run()) for command, run in RUNS.items()}


def rows(keep):
    """An edit that keeps, in both of `compare`'s tables, the rows of these methods in this order."""

    def edit(document):
        for part in ("table", "profile"):
            chosen = [row for name in keep for row, own in enumerate(document[part]["method"]) if own == name]
            document[part] = {name: [column[row] for row in chosen] for name, column in document[part].items()}

    return edit


def cell(name, row, value):
    return lambda document: document["table"][name].__setitem__(row, value)


def checked(texts, folder, command, version, *edits):
    document = json.loads(texts[command]) | {"version": version}
    for edit in edits:
        edit(document)
    (folder / "stored.json").write_text(json.dumps(document))
    return autofret.check(folder).files[0]


HARMLESS = [
    ("unload", lambda d: [d[part].pop("plastic_radius") for part in ("summary", "units")], "new: plastic_radius"),
    ("unload", lambda d: d["profile"].pop("hoop_strain"), "profile: new: hoop_strain"),
    ("unload", lambda d: d.pop("profile"), "profile: is new"),
    ("unload", lambda d: d.update(warnings=[], warning_codes=[]), "above the elastic limit"),
    ("unload", lambda d: [d[part].append("gone") for part in ("warnings", "warning_codes")], "gone"),
    ("unload", lambda d: d.update(warnings=["other words"]) or d.pop("warning_codes"), "other words"),
    ("compare", rows(["classical", "newton", "small-strain"]), "new rows: variable-parameters; flow; elastic-release"),
    ("study", lambda d: d["table"].pop("warnings"), "new: warnings"),
    ("study", lambda d: d["summary"].update(warned_rows=0), "warned_rows"),
    ("study", cell("warning_codes", 0, "another"), "warning_codes"),
    ("study", cell("status", 2, "above collapse: far too much"), "status"),
]


@pytest.mark.parametrize(("command", "edit", "words"), HARMLESS)
def test_what_a_release_may_change_is_a_note_but_differs_within_a_version(texts, tmp_path, command, edit, words):
    older = checked(texts, tmp_path, command, "0.0.9", edit)
    assert older.status == "ok" and words in " ".join(older.notes)
    assert checked(texts, tmp_path, command, autofret.__version__, edit).status == "differs"


@pytest.mark.parametrize(
    ("command", "edits", "key"),
    [
        ("unload", [lambda d: d["summary"].update(pressure=1)], "summary.pressure"),
        ("unload", [lambda d: d["summary"].update(pressure=None)], "summary.pressure"),
        ("unload", [lambda d: d["summary"].update(dropped=1)], "summary.dropped"),
        ("unload", [lambda d: d.update(summary={})], "summary.pressure"),
        ("unload", [lambda d: d.update(version=None), lambda d: d.pop("profile")], "profile"),
        ("compare", [rows([])], "table.method"),
        ("unload", [lambda d: d.update(dropped={"a": [1]})], "dropped"),
        ("unload", [lambda d: d["units"].update(pressure="bar")], "units.pressure"),
        ("unload", [lambda d: [column.pop() for column in d["profile"].values()]], "profile.radius"),
        ("compare", [rows(["classical", "newton"]), cell("pressure", 0, 1.0)], "table.pressure"),
        ("compare", [cell("method", 1, "withdrawn")], "table.method"),
        ("study", [cell("status", 2, "not converged: so it said")], "table.status"),
        ("study", [lambda d: d["summary"].update(failed_rows=0)], "summary.failed_rows"),
    ],
)
def test_a_changed_or_missing_value_is_a_difference_in_any_version(texts, tmp_path, command, edits, key):
    found = checked(texts, tmp_path, command, "0.0.9", *edits)
    assert found.status == "differs" and key in [difference.key for difference in found.differences]


@pytest.mark.parametrize(
    ("command", "edit"),
    [("unload", lambda d: d.update(warnings=["reworded", *d["warnings"][1:]])), ("study", cell("warnings", 0, "new"))],
)
def test_within_a_version_codes_are_compared_and_not_words(texts, tmp_path, command, edit):
    found = checked(texts, tmp_path, command, autofret.__version__, edit)
    assert (found.status, len(found.notes)) == ("ok", 1)


def test_the_same_words_under_another_code_differ(texts, tmp_path):
    found = checked(texts, tmp_path, "unload", autofret.__version__, lambda d: d.update(warning_codes=["no-yield"]))
    assert found.status == "differs"


def test_notes_are_shown_and_go_with_an_update(texts, cli, tmp_path):
    checked(texts, tmp_path, "unload", "0.0.9", lambda d: d["summary"].pop("overstrain"))
    outcome = cli("check", "stored.json", "--junit", "check.xml")
    assert outcome.code == 0 and "note: summary: new: overstrain" in outcome.out
    assert "overstrain" in ElementTree.parse("check.xml").find("testsuite/testcase/system-out").text
    assert json.loads(cli("check", "stored.json", "--json").out)["table"]["notes"] == [["summary: new: overstrain"]]
    assert cli("check", "stored.json", "--quiet").out == ""
    assert "1 updated" in cli("check", "stored.json", "--update").out
    assert json.loads(Path("stored.json").read_text()) == json.loads(texts["unload"])
