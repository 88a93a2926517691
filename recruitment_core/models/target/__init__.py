"""Spawner targets from a state-space Ricker model, which allows for survey error and for runs of good years."""
