"""Read a file of survey records into the table that an index takes.

Whatever could change the answer is understood, asked about, or named in a note.

    recipe       the user's answers, and what a file gives
    columns      which column plays which role
    sheet        one table's columns as numbers and labels, in our units
    catches, fish, series    the three shapes of records
    subsamples   measured fish, raised to the whole catch
    magnitudes, warnings     values that cannot be right; columns and rows that might matter
    reading      ties these together
    combining    the index from several files
"""
