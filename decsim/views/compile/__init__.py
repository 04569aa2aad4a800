"""The views of a compilation: its report, its JSON and its plot."""
