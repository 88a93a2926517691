"""Data sets: what they are, which are public, and where they are kept."""
