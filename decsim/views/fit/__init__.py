"""An approximant and its evidence: as a report, as JSON and as a plot."""
