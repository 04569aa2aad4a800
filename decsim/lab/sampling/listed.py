"""Arguments from a file. They are read once, and wait on disk as ordinals."""

import hashlib
import tempfile
import weakref

from decsim.computer import Computer
from decsim.errors import DecsimError
from decsim.lab.sampling.intervals import Interval
from decsim.lab.sampling.ordinals import integers, ordinal, value_at
from decsim.lab.sampling.parts import Held, Rows
from decsim.text.files import PathLike, display_name
from decsim.text.tables import read_table

_WIDTH = 17  # bytes, enough for an ordinal at 34 digits and the greatest emax


class Listed:
    """The rows of a table. `rounded` counts the numbers that had too many digits."""

    def __init__(self, computer: Computer, path: PathLike, arity: int) -> None:
        self.machine, self.arity = computer.description, arity
        self.count = self.rounded = 0
        self.ordered = arity == 1
        self._spool = tempfile.TemporaryFile()  # noqa: SIM115
        weakref.finalize(self, self._spool.close)
        digest = hashlib.sha256()
        low = high = 0
        for line, values in read_table(path, arity):
            try:
                taken = [computer.operand(value) for value in values]
            except DecsimError as error:
                raise DecsimError(f"{display_name(path)}:{line}: {error}") from None
            self.rounded += sum(a != b for a, b in zip(taken, values, strict=True))
            row = [ordinal(value, self.machine) for value in taken]
            low, high = (min(low, row[0]), max(high, row[0])) if self.count else (row[0], row[0])
            self.ordered &= row[0] == high
            self.count += 1
            record = b"".join(place.to_bytes(_WIDTH, signed=True) for place in row)
            self._spool.write(record)
            digest.update(record)
        self.digest = digest.hexdigest()
        self.interval = Interval(value_at(low, self.machine), value_at(high, self.machine))

    def held(self, start: int, stop: int) -> Held:
        """Some of the rows, in a form that can go to another process."""
        self._spool.seek(start * self.arity * _WIDTH)
        data = self._spool.read((stop - start) * self.arity * _WIDTH)
        flat = [
            int.from_bytes(data[at : at + _WIDTH], signed=True)
            for at in range(0, len(data), _WIDTH)
        ]
        return Held(
            self.machine, integers(flat, self.machine).reshape(-1, self.arity), self.ordered
        )

    def rows(self, start: int, stop: int) -> Rows:
        return self.held(start, stop).rows(0, stop - start)
