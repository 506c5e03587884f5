"""The commands that help to write case files: `new` and `materials`."""

import json
import sys
from pathlib import Path
from typing import Annotated

import typer

from autofret import registry
from autofret.case.material import BUILTIN_FOLDER, builtin, builtin_names
from autofret.case.table import parse_key
from autofret.cli.options import Json
from autofret.errors import OutputError
from autofret.keys import Choice
from autofret.materials.curves.base import PROOF_STRAIN
from autofret.output.console import show
from autofret.output.files import write_files
from autofret.output.page import Page


def new(
    file: Annotated[Path | None, typer.Argument(help="The file to write; without one, standard output.")] = None,
    command: Annotated[str, typer.Option("--command", help="The calculator that the case is for.")] = "unload",
    force: Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")] = False,
) -> None:
    command = parse_key("--command", Choice("", list(registry.CALCULATORS)), command)
    text = registry.starter(command)
    if file is None:
        sys.stdout.write(text)
        return
    if file.exists() and not force:
        raise OutputError(f"{file} exists; choose another name, or replace it with --force")
    write_files({file: text})
    print(f"Wrote {file}\nNext: autofret {command} {file}")


def materials(
    name: Annotated[str | None, typer.Argument(help="Print this one as a material file, to copy and edit.")] = None,
    as_json: Json = False,
) -> None:
    names = [parse_key("material", Choice("", builtin_names()), name)] if name else builtin_names()
    if as_json:
        print(json.dumps({name: builtin(name).model_dump(exclude_none=True) for name in names}, indent=2))
    elif name:
        sys.stdout.write((BUILTIN_FOLDER / f"{names[0]}.toml").read_text(encoding="utf-8"))
    else:
        for place, one in enumerate(names):
            print(end="\n" if place else "")
            show(_material_page(one))


def _material_page(name: str) -> Page:
    material = builtin(name)
    curve = material.laws()[0]
    proof_stress = float(curve.flow_stress(PROOF_STRAIN))
    facts = [
        ("what", material.description or ""),
        ("elastic", f"E {material.youngs_modulus:g} MPa, Poisson's ratio {material.poisson_ratio:g}"),
        ("curve", f"{material.curve.type}, yield {curve.yield_stress:.0f} MPa, 0.2 % proof {proof_stress:.0f} MPa"),
        ("reverse", material.reverse.type),
    ]
    return Page(name, facts)
