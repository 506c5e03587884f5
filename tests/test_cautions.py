"""Every warning has a code, wherever its result goes, and the docs list the codes."""

import ast
import dataclasses
import json
import pickle
import re
from pathlib import Path

from support import CASES, ROOT, bilinear, tube

import autofret
from autofret.cautions import UNCODED


def test_the_docs_list_exactly_the_codes_in_the_source():
    calls = [node for path in (ROOT / "autofret").rglob("*.py") for node in ast.walk(ast.parse(path.read_bytes()))]
    calls = [node for node in calls if isinstance(node, ast.Call) and ast.unparse(node.func) in ("Caution", "log.warn")]
    codes = {node.value for call in calls for node in ast.walk(call.args[0]) if isinstance(node, ast.Constant)}
    rows = re.findall(r"^\| (`.*?) \|", (ROOT / "docs" / "warnings.md").read_text(encoding="utf-8"), re.MULTILINE)
    assert sorted(re.findall(r"`(.*?)`", " ".join(rows))) == sorted(codes)


def test_no_example_has_a_warning_without_a_code():
    documents = [json.loads(path.read_text()) for path in (CASES / "expected").glob("*.json")]
    assert all(len(document["warnings"]) == len(document["warning_codes"]) for document in documents)
    codes = {code for document in documents for code in document["warning_codes"]}
    assert codes and UNCODED not in codes


def test_warnings_stay_plain_strings_beside_their_codes():
    result = pickle.loads(pickle.dumps(autofret.unload(tube(pressure=100, service={"pressure": 600}))))
    assert [type(warning) for warning in result.warnings] == [str, str]
    assert result.warning_codes == ("no-yield", "yields-in-service")
    assert dataclasses.replace(result, assumptions=()).warning_codes == result.warning_codes
    assert json.loads(autofret.to_json(result))["warning_codes"] == list(result.warning_codes)


def test_a_study_has_the_codes_of_its_rows():
    case = tube(material=bilinear(), pressure=700, service={"pressure": 500}, solver={"elements": 64})
    result = autofret.study(case, {"autofrettage.pressure": [100, 700, 5000]})
    assert list(result.table.warning_codes) == ["no-yield yields-in-service", "", ""]
    assert result.warning_codes == ("unchecked-mesh", "unsolved-rows", "no-yield", "yields-in-service")


def test_the_codes_of_reading_a_file_are_stored_with_its_numbers(cli):
    text = (CASES / "fit-curve" / "tensile.csv").read_text(encoding="utf-8").splitlines()
    text[60] = text[60].rpartition(";")[0] + ";oops"
    Path("test.csv").write_text("\n".join(text), encoding="utf-8")
    Path("stored.json").write_text(cli("fit-curve", "test.csv", "--json").out)
    assert json.loads(cli("fit-curve", "stored.json", "--json").out)["warning_codes"] == ["unreadable-cells"]
