"""A folder for each method. Each is a function of a `Dataset` and frozen settings, and gives a frozen result."""
