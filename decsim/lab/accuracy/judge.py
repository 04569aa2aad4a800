"""`Judge`: from a chunk's arguments and outcomes to its tally."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from decsim.computer import Computer
from decsim.errors import unknown
from decsim.lab.accuracy.hearing import Hearing
from decsim.lab.accuracy.incidents import breaks, flag_faults, incidents
from decsim.lab.accuracy.oracle import Oracle
from decsim.lab.accuracy.split import lengthen, sampled_split, with_approximants
from decsim.lab.accuracy.spreads import MEASURES, envelope, spread
from decsim.lab.accuracy.tally import ULP_EDGES, CycleRange, Errors, Incidents, Tally
from decsim.lab.accuracy.truths import Integers
from decsim.machine.isa import Flag
from decsim.numbers.columns import FLAG_MASKS, Numbers, Outcomes
from decsim.text.context import in_own_context

METHODS = ("screened", "mpmath")


class Judge:
    """Judges one function of a computer, against its true values or a `reference` in x and y.

    One argument in `split_one_in` is also run on the lengthened machine, to tell the approximant's
    error from rounding's. A short sweep can afford 1; with 0 there is no split.
    """

    def __init__(
        self,
        computer: Computer,
        function: str,
        *,
        method: str = "screened",
        reference: str | None = None,
        split_one_in: int = 128,
    ) -> None:
        if method not in METHODS:
            raise unknown("judge", method, METHODS)
        self.computer, self.function = computer, computer.resolve(function)
        self.split_one_in = split_one_in
        self._oracle = Oracle(computer, self.function, reference, method == "screened")

    @cached_property
    def _longer(self) -> Computer | None:
        return lengthen(self.computer) if self.split_one_in else None

    @in_own_context
    def tally(
        self,
        args: Sequence[Numbers],
        outcomes: Outcomes,
        *,
        ordered: bool,
        bins: Integers | None,
        skip_first: bool = False,
    ) -> Tally:
        """Judge a chunk.

        `ordered` says that the arguments ascend, so that monotonicity can be checked. `skip_first`
        says that row 0 is the last of the chunk before, and serves for that check alone. `bins`
        gives each row's column of the plot.
        """
        counted = np.arange(len(args[0])) >= skip_first
        if not counted.any():
            return Tally.empty()
        hearing = Hearing(self.computer, self._oracle, args, outcomes)
        seen = hearing.comparison
        errors, split = Errors(*(spread(hearing, name, counted) for name in MEASURES)), None
        if self._longer:
            errors = with_approximants(errors, self._longer, self.function)
            split = sampled_split(hearing, self._longer, self.split_one_in, counted)
        decided = counted & ~seen.undecided
        steps, against = breaks(hearing) if ordered and len(args) == 1 else (0, Incidents())
        wrongly_raised, missed = flag_faults(hearing, decided)
        places = hearing.histogram_bins()[counted & seen.ulps.counts]
        cycles = outcomes.cycles[counted]
        return Tally(
            count=len(cycles),
            errors=errors,
            histogram=tuple(np.bincount(places, minlength=len(ULP_EDGES) + 1).tolist()),
            misrounded=int((decided & ~seen.correct).sum()),
            no_result=int((counted & ~seen.present).sum()),
            precision_loss=int(
                (outcomes.flags[counted] & FLAG_MASKS[Flag.PRECISION_LOSS] != 0).sum()
            ),
            steps=steps,
            breaks=against,
            wrongly_raised=wrongly_raised,
            missed=missed,
            cycles=CycleRange(int(cycles.min()), int(cycles.max()), int(cycles.sum()), len(cycles)),
            envelope={} if bins is None else envelope(seen, bins, counted),
            sampled_split=split,
            undecided=incidents(hearing, np.flatnonzero(counted & seen.undecided), 1),
            unmeasured=int((counted & seen.unmeasured).sum()),
        )
