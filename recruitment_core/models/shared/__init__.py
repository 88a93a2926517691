"""What several methods need: their sample of years, its guards, and common statistics."""
