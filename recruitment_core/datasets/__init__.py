"""Data sets: what they are, where they are kept, and which of their rows a fit uses."""
