"""What the rest of the core stands on. Nothing here knows of fish."""
