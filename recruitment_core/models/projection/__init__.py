"""Carry a stock forward under each of several options: year classes mature, and their spawning makes the next."""
