"""Where a stock stands: what was counted, against its own record and its committee's objectives."""
