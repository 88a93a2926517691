"""Update: one place for any newer file.

purposes.py works out which stored recipe a file is for. A table goes to the form for tables, and any other file to
the few boxes of form.py, whose values answers.py turns into a proposal. callbacks.py ties them and saves.
"""

from yearclass.components.page import Page, Section
from yearclass.pages.data import public
from yearclass.pages.data.update import callbacks, form

UPDATE = Page(
    "data/update",
    "Update",
    "Update with a newer file",
    (Section("public", public.refresh), Section("form", controls=form.layout)),
    callbacks=callbacks.register,
    one_unit=False,
    for_editors=True,
)
