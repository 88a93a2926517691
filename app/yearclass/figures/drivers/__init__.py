"""The charts of the Drivers page."""
