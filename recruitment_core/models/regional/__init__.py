"""Spawner targets for regions made of spatial units (Rook et al. 2012)."""
