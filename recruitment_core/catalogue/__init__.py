"""Public data sets: their addresses (index), their download (fetch) and how they are built (builders)."""
