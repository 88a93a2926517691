"""Year-class strength from a larval survey, years before the recruits are counted (Bailey et al. 2012)."""
