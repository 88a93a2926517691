"""Annual series from survey records.

Each index is a function of a table whose columns are named for their roles.
kinds describes them to the page and the command line, and records reads a file for one of them.
"""
