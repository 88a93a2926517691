"""Pure functions from a result to plain sentences and tables."""
