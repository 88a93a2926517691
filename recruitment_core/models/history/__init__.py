"""Recruitment as it was counted, with no model."""
