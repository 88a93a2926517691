"""The charts of the Larval drift page."""
