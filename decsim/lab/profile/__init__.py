"""Where a function's clocks go, under each scheme, on the same arguments."""

from decsim.lab.profile.counts import Counts
from decsim.lab.profile.ledger import Ledger
from decsim.lab.profile.places import Phase
from decsim.lab.profile.run import Profile, each_scheme, ledger, profile, profiles

__all__ = ["Counts", "Ledger", "Phase", "Profile", "each_scheme", "ledger", "profile", "profiles"]
