"""Larval drift, growth and settlement, after Beletsky et al. (2007)."""
