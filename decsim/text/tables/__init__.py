"""The one reader of tables of numbers, as spreadsheets, programs and people write them.

Input that could be read in two ways is refused. A `Notice` reports each choice that was made.
"""

from decsim.text.tables.reader import Row, read_table

__all__ = ["Row", "read_table"]
