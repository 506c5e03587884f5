"""How large a table may be. Each limit is well above real use, and is checked before the memory is spent."""

from autofret.errors import CaseError

MAX_BYTES = 128 * 2**20  # of a file, and of a workbook once unpacked
MAX_ROWS = 2_000_000
MAX_COLUMNS = 1_000
MAX_CELLS = 16_000_000


def check_limit(source: str, count: int, limit: int, what: str) -> None:
    """Refuse a file that has more than `limit` of something."""
    if count > limit:
        raise CaseError(f"{source}: has more than {limit:,} {what}, which is the limit; split it or export less")
