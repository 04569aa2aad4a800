"""The clocks of `paper` and `precise` against the word times of the HP-35."""

from statistics import geometric_mean

import pytest
from machines import computer

from tools.figures.compare_schemes import RACE, medians
from tools.figures.measure_precise import mean_cycles, share_of_hp_35


@pytest.mark.slow
def test_the_best_scheme_beats_the_hp_35_in_every_row_and_by_two_fifths_in_all():
    found = medians(computer(scheme="jacobi-fixed", angle="deg", engine="reference"), count=21)
    shares = [found[name] / times for name, (*_, times) in RACE.items()]
    assert max(shares) < 1
    assert geometric_mean(shares) <= 0.6


@pytest.mark.parametrize(("digits", "share"), [(10, 0.40), (16, 0.60), (34, 1.5)])
@pytest.mark.slow
def test_precise_keeps_within_its_share_of_the_hp_35s_time(digits, share):
    """So many arguments that the rare second tries have their weight in the mean."""
    machine = computer(firmware="precise", angle="deg", digits=digits)
    assert share_of_hp_35(mean_cycles(machine, 10_000)) <= share
