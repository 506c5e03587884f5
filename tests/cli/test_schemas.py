"""What we ship and write, against the schemas that editors and CI services hold it to."""

import json
import tomllib
from pathlib import Path

import pytest
import xmlschema
from jsonschema import Draft202012Validator
from support import CASES, ROOT

from autofret import registry


def junit_schema():
    """What junit-10.xsd, the schema of Jenkins' xUnit plugin, allows of the elements that we write."""

    def element(name, required="", optional="", children="", mixed="false"):
        uses = [(key, "required") for key in required.split()] + [(key, "optional") for key in optional.split()]
        attributes = "".join(f'<xs:attribute name="{key}" use="{use}"/>' for key, use in uses)
        inside = "".join(f'<xs:element ref="{child}"/>' for child in children.split())
        inside = inside and f'<xs:choice minOccurs="0" maxOccurs="unbounded">{inside}</xs:choice>'
        kind = f'<xs:complexType mixed="{mixed}">{inside}{attributes}</xs:complexType>'
        return f'<xs:element name="{name}">{kind}</xs:element>'

    elements = [
        element("testsuites", "", "name tests failures errors", "testsuite"),
        element("testsuite", "name tests failures errors", "skipped", "testcase"),
        element("testcase", "name", "classname", "failure error skipped system-out"),
        *(element(name, "", "type message", mixed="true") for name in ("failure", "error", "skipped")),
        element("system-out", mixed="true"),
    ]
    return xmlschema.XMLSchema(
        f'<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">{"".join(elements)}</xs:schema>'
    )


def validator(cli, command):
    return Draft202012Validator(json.loads(cli("schema", command).out))


def test_the_junit_report_suits_jenkins(cli):
    for name in ("same", "edited"):
        Path(f"{name}.toml").write_text((CASES / "published-ratio-2.toml").read_text())
        cli("load", f"{name}.toml")
    cli("load", "edited.toml", "--set", "cylinder.wall_ratio=3")
    Path("results/broken.load.json").write_text("{")
    Path("results/other.json").write_text("{}")
    cli("check", "results", "--from", ".", "--junit", "check.xml")
    assert all(f"<{tag}" in Path("check.xml").read_text() for tag in ("failure", "error", "skipped", "system-out"))
    junit_schema().validate("check.xml")


def test_every_shipped_file_suits_its_schema(cli):
    validators = {command: validator(cli, command) for command in (*registry.CALCULATORS, "material")}
    shipped = [(command, command, registry.starter(command)) for command in registry.CALCULATORS]
    for path in [*CASES.rglob("*.toml"), *ROOT.glob("autofret/materials/builtin/*.toml")]:
        folder = "material" if path.parent.name == "builtin" else path.parent.name
        shipped.append((path, folder if folder in validators else "unload", path.read_text(encoding="utf-8")))
    for name, command, text in shipped:
        data = tomllib.loads(text)
        errors = validators[data.get("study", {}).get("command", command)].iter_errors(data)
        assert [error.message for error in errors] == [], name
    for command in ("unload", "material"):
        Draft202012Validator.check_schema(validators[command].schema)


@pytest.mark.parametrize(
    ("text", "is_valid"),
    [
        ("steps = [{ inner_radius = 11 }, { pressure = [100, '2 ksi'] }]", True),
        ("steps = [{ inner_radius = true }]", False),
        ("service = {}", False),
        ("service = {}\nstudy.vary.service.pressure = '1:2:3'", True),
        ("study = { cases = 'parts.xlsx', sheet = 2 }", True),
        ("study.sample = 5", False),
        ("study.vary = 5", False),
    ],
)
def test_the_schema_takes_what_autofret_takes(cli, text, is_valid):
    case = tomllib.loads((CASES / "published-ratio-2.toml").read_text()) | tomllib.loads(text)
    assert validator(cli, "unload").is_valid(case) == is_valid


def test_the_schema_of_a_material_file(cli):
    is_valid = validator(cli, "material").is_valid
    assert is_valid({"youngs_modulus": 2e5}) and not is_valid({"modulus": 2e5})
    assert not is_valid({"material": {"modulus": 2e5}})
