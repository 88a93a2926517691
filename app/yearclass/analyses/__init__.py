"""Settings in, cached result out: the one way from a page or a command to a fit."""
