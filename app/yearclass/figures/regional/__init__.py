"""The charts of the Regional targets page."""
