"""Read a file of survey records into the table that an index takes.

Whatever could change the answer is understood, asked about, or named in a note.

    recipe       the user's answers, and what a file gives
    columns      which column plays which role
    sheet        one table's columns as numbers and labels, in our units
    catches, fish, series    the three shapes of records
    age_layouts  catch at age: age_counts and aged_fish read it, and age_labels says whose it is
    age_series   its gears, zeros and plus groups, over one file or several; at_age offers it to importers
    tow_keys, row_per_fish   which rows make a tow, and the catch where no column counts it
    sites        where each tow was made
    effort       a product of columns: effort_names and effort_choice find them, and soak times a set
    rates, dividing          catches that were divided already, and what the others are divided by
    subsamples, weighed      measured or weighed fish, raised to the whole catch
    unlabelled   fish that a filter cannot place
    working      one tow, from its cells to its rate
    magnitudes, warnings     values that cannot be right; columns and rows that might matter
    reading      ties these together
    combining    the index from several files
"""
