"""Build from survey records: choose the kind of index, add the file, map its columns, preview, and save.

form.py lays it out, answers.py turns its values into a series, result.py shows that, callbacks.py ties them and
saves, and stored.py lists the recipes that a data set keeps.
"""

from yearclass.components.page import Edit, Page, Section
from yearclass.pages.data.build import callbacks, form, stored

BUILD = Page(
    "data/build",
    "Build from survey records",
    "Build from survey records",
    (Section("stored", stored.draw), Section("form", controls=form.layout)),
    actions={"rebuild": Edit(stored.hand_to_form)},
    callbacks=callbacks.register,
    one_unit=False,
    for_editors=True,
)
