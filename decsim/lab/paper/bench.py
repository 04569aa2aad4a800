"""The computers on which the claims are tried. Each is built once, when it is first wanted."""

from collections.abc import Mapping

from decsim.asm.sources import SHIPPED_FIRMWARE
from decsim.computer import Computer, File
from decsim.errors import DecsimError
from decsim.lab.sampling import Sampling
from decsim.numbers.columns import Outcomes

BLOCKS = {"ordinary": "(1)", "enhanced": "(2)"}  # the Appendix's formula for each precision
BENCHMARKS = SHIPPED_FIRMWARE / "benchmarks"
DEFAULT_COUNT = 4000
MAX_COUNT = 1_000_000


class Bench:
    """One machine under the `paper` firmware; `count` arguments go into each measured figure."""

    def __init__(
        self,
        machine: File | None = None,
        settings: Mapping[str, object] | None = None,
        count: int = DEFAULT_COUNT,
        engine: str = "auto",
    ) -> None:
        if not 2 <= count <= MAX_COUNT:
            raise DecsimError(f"the count must be from 2 to {MAX_COUNT:,}, not {count}")
        self.count = count
        self._first = Computer(
            machine=machine, settings=settings, engine=engine, load=BENCHMARKS / "quotient.uasm"
        )
        self._built = {(self._first.precision, self._first.scheme): self._first}

    def computer(self, precision: str = "ordinary", scheme: str = "parallel") -> Computer:
        if (precision, scheme) not in self._built:
            self._built[precision, scheme] = self._first.replace(precision=precision, scheme=scheme)
        return self._built[precision, scheme]

    def calls(self, precision: str, scheme: str, function: str) -> Outcomes:
        """Calls spread over the Appendix's interval; every scheme gets the same arguments."""
        computer = self.computer(precision, scheme)
        (part,) = Sampling(count=self.count).plan(computer, function).parts
        return computer.call_many(function, *part.rows(0, part.count))
