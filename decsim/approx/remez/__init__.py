"""Best approximants by Remez's exchange (§3)."""
