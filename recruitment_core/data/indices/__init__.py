"""Annual series from survey records.

Each index is a function of a table whose columns are named for their roles.
kinds and roles describe them to the page, the command line and the reader of records.
"""
