"""The judge of sweeps: batches of results set against true values, and summed up in tallies."""
