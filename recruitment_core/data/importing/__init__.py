"""From a user's table to a data set: roles, pairing by year class, joins and updates."""
