"""The charts of the Early forecast page."""
