"""The charts of the Reliability page."""
