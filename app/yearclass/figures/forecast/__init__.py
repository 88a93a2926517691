"""The charts of the Outlook page."""
