"""Tables as machines and people save them: any common encoding, separator and number format, or a workbook.

`read_table` reads one table of named columns whose cells may be text, such as a table of cases:

    table = read_table("cases.csv")
    for column in table.columns:
        column.name        # "cylinder.outer_radius", without a bracketed unit
        column.values()    # [20.0, "2.5 in", "closed", None, ...]; None is an empty cell
    table.lines            # the line of the file that each row came from
    table.notes            # how the file was read, and what was passed over
    table.warnings         # what the user should check

`read_records` finds the blocks of measurements in a test machine's export. Both raise only `autofret.errors` types.
The size limits are in `limits`.
"""

from autofret.tables.named import read_table
from autofret.tables.records import Export, read_records
from autofret.tables.table import Column, Dialect, Table

__all__ = ["Column", "Dialect", "Export", "Table", "read_records", "read_table"]
