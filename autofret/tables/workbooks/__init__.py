"""From a workbook to rows of cells. Each format has a file, which gives `Page`s."""

import io
import re
import zipfile
from collections.abc import Iterable

from autofret.errors import AutofretError, CaseError
from autofret.tables import limits
from autofret.tables.table import Sheet
from autofret.tables.workbooks import ods, xls, xlsx
from autofret.tables.workbooks.page import Page

_ZIP = b"PK\x03\x04"
_BARE_XLS = re.compile(rb"\x09[\x00\x02\x04\x08][\x04\x06\x08\x10]\x00")  # as test machines write the oldest versions


def is_workbook(data: bytes) -> bool:
    """Told by the first bytes, since machines also give the name .xls to plain text."""
    return data.startswith((_ZIP, xls.CONTAINER)) or _BARE_XLS.match(data) is not None


def read_workbook(data: bytes, source: str, encoding: str | None) -> dict[str, Sheet]:
    """Every sheet, by name. Only the oldest .xls files need an encoding."""
    try:
        return {page.name: page.sheet() for page in _pages(data, source, encoding)}
    except AutofretError:
        raise
    except Exception as error:  # the libraries pass on whatever their parsers raise
        raise CaseError(
            f"{source}: is not a readable xlsx, xls or ods workbook ({type(error).__name__}); "
            "save it as .xlsx or CSV, without a password"
        ) from None


def choose_sheet(sheets: dict[str, Sheet], wanted: str, source: str) -> Sheet:
    """The sheet with this name, or this number from 1."""
    by_name = {str(number): sheet for number, sheet in enumerate(sheets.values(), 1)}
    by_name |= {name.casefold(): sheet for name, sheet in sheets.items()}
    if wanted.casefold() not in by_name:
        raise CaseError(f"{source}: has no sheet {wanted!r}; give --sheet one of: {', '.join(sheets)}")
    return by_name[wanted.casefold()]


def _pages(data: bytes, source: str, encoding: str | None) -> Iterable[Page]:
    if not data.startswith(_ZIP):
        return xls.pages(data, source, encoding)
    archive = zipfile.ZipFile(io.BytesIO(data))
    unpacked = sum(member.file_size for member in archive.infolist())
    limits.check_limit(source, unpacked, limits.MAX_BYTES, "bytes when unpacked")
    return ods.pages(archive, source) if "content.xml" in archive.namelist() else xlsx.pages(data, archive, source)
