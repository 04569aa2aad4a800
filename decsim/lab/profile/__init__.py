"""Where a function's clocks go, under each scheme, on the same arguments."""

from decsim.lab.profile.attribution import Counts, Phase
from decsim.lab.profile.cycle_counts import CycleCounts
from decsim.lab.profile.run import Profile, count_cycles, profile, profiles

__all__ = [
    "Counts",
    "CycleCounts",
    "Phase",
    "Profile",
    "count_cycles",
    "profile",
    "profiles",
]
