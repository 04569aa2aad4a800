from decsim.lab.sweep.checkpoint import SavedSweep as SavedSweep
from decsim.lab.sweep.checkpoint import saved_sweeps as saved_sweeps
