"""Build from survey records: choose the kind of index, add the file, map its columns, preview, and save.

form.py lays it out, answers.py turns its values into a series, result.py shows that, and callbacks.py ties them and
saves.
"""

from yearclass.components.page import Page, Section
from yearclass.pages.data.build import callbacks, form

BUILD = Page(
    "data/build",
    "Build from survey records",
    "Build from survey records",
    (Section("form", controls=form.layout),),
    callbacks=callbacks.register,
    one_unit=False,
    for_editors=True,
)
