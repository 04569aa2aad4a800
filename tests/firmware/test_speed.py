"""The `paper` firmware's clocks against the word times of the HP-35."""

from statistics import geometric_mean

from machines import computer

from tools.compare_schemes import RACE, medians


def test_the_best_scheme_beats_the_hp_35_in_every_row_and_by_two_fifths_in_all():
    found = medians(computer(scheme="jacobi-fixed", angle="deg", engine="reference"), count=21)
    shares = [found[name] / times for name, (*_, times) in RACE.items()]
    assert max(shares) < 1
    assert geometric_mean(shares) <= 0.6
