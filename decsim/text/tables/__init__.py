"""The one reader of tables of numbers, as spreadsheets, programs and people write them.

`lines` takes the comments off, and `start` finds the first row. From that, `separator` and `layout`
choose the `columns`, with the help of `headings`. Then `summaries` leaves out totals, and `marks`
reads the numbers.

What could be read in two ways is refused, and what was a choice is told in a `Notice`.
"""

from decsim.text.tables.reader import Row, read_table

__all__ = ["Row", "read_table"]
