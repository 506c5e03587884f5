"""The bootstrap script, with nothing really installed, and the list of what goes into the sdist."""

import sys

import pytest
from support import ROOT

from scripts import bootstrap


@pytest.fixture
def calls(tmp_path, monkeypatch):
    """What `install` runs, in an environment of its own that gets no pip."""
    made, create = [], bootstrap.venv.create
    monkeypatch.setattr(bootstrap, "ENVIRONMENT", tmp_path)
    monkeypatch.setattr(bootstrap, "PYTHON", tmp_path / "bin" / "python")
    monkeypatch.setattr(bootstrap, "run", lambda *words: made.append(words))
    monkeypatch.setattr(bootstrap.venv, "create", lambda folder, **how: create(folder, **how | {"with_pip": False}))
    return made


@pytest.mark.skipif(sys.platform == "win32", reason="needs symbolic links")
def test_an_environment_whose_python_is_gone_is_made_again(calls, tmp_path):
    bootstrap.install("test")
    for link in tmp_path.glob("bin/python*"):
        link.unlink()
        link.symlink_to(tmp_path / "gone")
    bootstrap.install("test")
    assert bootstrap.PYTHON.exists()
    assert ["editable_mode=compat" in words for words in calls if words[0] == "pip"] == [True, True]


def test_a_python_without_ensurepip_names_the_package(calls, monkeypatch):
    monkeypatch.setitem(sys.modules, "ensurepip", None)
    with pytest.raises(SystemExit, match="python3-venv"):
        bootstrap.install("test")


def test_the_lowest_versions():
    project = """
    build-system.requires = ["setuptools>=68"]
    project.dependencies = ["a-b>=1.2", "c[d] <3, >= 2.1; python_version >= '3.12'", "free; python_version >= '3'"]
    project.optional-dependencies.test = ["autofret[plot]", "e==5", "f.g~=0.4"]
    """
    assert bootstrap.lowest_versions(project) == ["a-b==1.2", "c==2.1; python_version >= '3.12'", "f.g==0.4"]


def test_the_sdist_has_what_the_tests_need():
    lines = (ROOT / "MANIFEST.in").read_text().splitlines()
    assert {f"graft {folder}" for folder in ("cases", "docs", "scripts", "tests")} <= set(lines)
