"""A limit for every stock: the spawners under which recruitment is halved, averaged over four curves."""
