"""Read TOML and JSON files as people save them: with a byte-order mark, in UTF-16, with any line ending."""

import re
import tomllib
from pathlib import Path
from typing import Any

from autofret.decoding import MIXED, decode, read_bytes
from autofret.errors import CaseError

MAX_BYTES = 16 * 2**20
_HINTS = (
    (r"[\u201c\u201d\u2018\u2019\u201e\u00ab]", 'use straight quotes (") and not typographic ones'),
    (r'"[^"]*\\', "in a path, write / in place of \\"),
    (r"=\s*[-+]?\d+,\d", "write numbers with a decimal point, and without commas"),
    (r"=\s*[-+]?[\d.]+\s*[A-Za-z%]", 'put a number with a unit in quotes, as in "2.5 in"'),
    (r"=\s*[-+]?(\.\d|\d+\.(\s|$))", "write a digit on both sides of the decimal point"),
    (r"=\s*[A-Za-z]", "put text in quotes"),
)


def read_text(path: Path, limit: int = MAX_BYTES) -> str:
    """A file's text, with plain line endings. Outside comments, only western accents may rest on a guessed encoding."""
    text, encoding = decode(read_bytes(path, limit))
    if encoding == "UTF-8":
        return text
    unclear = r"\0|\ufffd"
    if encoding == MIXED or not encoding.startswith("UTF"):
        unclear += r"|[^\0-\x7f]{3}|[\u0400-\u04ff\u3000-\uffff]"
    for number, line in enumerate(text.split("\n"), 1):
        code, mark, comment = line.rpartition("#")
        if not line.lstrip().startswith("#") and re.search(unclear, code if mark and '"' not in comment else line):
            raise CaseError(f"{path}: line {number} is not UTF-8 text, and its encoding is unclear; save it as UTF-8")
    return text


def read_toml(path: Path) -> dict[str, Any]:
    """A TOML file's tables."""
    text = read_text(path)
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        try:  # text pasted from a document or a web page
            return tomllib.loads(text.replace("\u00a0", " ").replace("\u2212", "-"))
        except (ValueError, RecursionError):
            raise CaseError(f"{path}: is not valid TOML: {error}{_hint(text, str(error))}") from None
    except (ValueError, RecursionError):
        raise CaseError(f"{path}: is not valid TOML: a value is too long or nested too deeply; shorten it") from None


def _hint(text: str, message: str) -> str:
    place = re.search(r"line (\d+)", message)
    line = text.split("\n")[int(place[1]) - 1 if place else -1].strip()[:100]
    remedy = next((hint for pattern, hint in _HINTS if re.search(pattern, line)), "write key = value, each key once")
    return f"\n    {line}\n{remedy}"
