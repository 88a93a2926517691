"""The charts of the Change over time page."""
