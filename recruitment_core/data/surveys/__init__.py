"""A survey: stored files of catches, with one recipe that makes a stock of each species."""
