"""A table's decimal marks. Its other cells tell whether 1,250 or 1.250 is more than 1000."""

import re
import warnings
from decimal import Decimal

from decsim.errors import DecsimError, Notice
from decsim.text.numbers import may_mark_thousands, parse_number

_WHOLE = re.compile(r"\W?(\d{1,3})")


class Marks:
    """Reads the numbers of one table, and then checks that their marks were read rightly."""

    def __init__(self, separator: str) -> None:
        self._separator = separator
        self._sure: set[str] = set()
        self._doubtful: dict[str, tuple[int, str]] = {}
        self._grouped: dict[int, bool] = {}  # columns with a doubtful point; whether 0 ends one
        self._whole: dict[int, int] = {}  # the most digits of a column's whole numbers below 1000

    def read(self, cell: str, line: int, column: int) -> Decimal:
        mark = "," if "," in cell else "." if "." in cell else ""
        if may_mark_thousands(cell):
            self._doubtful.setdefault(mark, (line, cell))
            self._grouped[column] = self._grouped.get(column) or cell.endswith("0")
            return parse_number(cell.replace(",", "."))
        if mark:
            self._sure.add(mark)
        elif whole := _WHOLE.fullmatch(cell):
            self._whole[column] = max(self._whole.get(column, 0), len(whole[1]))
        return parse_number(cell)

    def check(self, name: str) -> None:
        for mark, (line, cell) in self._doubtful.items():
            if self._sure != {","} if mark == "," else "," in self._sure:
                decimal = cell.replace(mark, ",") + "0" if mark == "." else cell.replace(mark, ".")
                raise DecsimError(
                    f"{name}:{line}: {cell!r} is ambiguous: its "
                    f"{'comma' if mark == ',' else 'point, among decimal commas,'} may mark "
                    f"thousands or decimals; write {cell.replace(mark, '')} or {decimal}"
                )
        if "." in self._doubtful and not self._sure and self._suggests_thousands():
            line, cell = self._doubtful["."]
            message = (
                f"{name}:{line}: the point in {cell!r} is read as a decimal point; "
                f"if it marks thousands, write {cell.replace('.', '')}"
            )
            warnings.warn(message, Notice, stacklevel=1)

    def _suggests_thousands(self) -> bool:
        """Semicolons do, as does a column with 950 and 1.125, or with 7 and 2.500."""
        return self._separator == ";" or any(
            self._whole.get(column, 0) >= (1 if padded else 3)
            for column, padded in self._grouped.items()
        )
