"""One form for four tasks: add a data set, update it, join predictors to it, and edit its names.

form.py lays it out, answers.py turns its values into a draft, preview.py shows that, question.py asks what is in
doubt, handing.py passes catch at age on, and callbacks.py ties them.
"""

from yearclass.components.page import Page, Section
from yearclass.pages.data.wizard import callbacks, form
from yearclass.pages.data.wizard.answers import Task


def wizard_page(task: Task, title: str) -> Page:
    section = Section("form", controls=lambda view: form.layout(task))
    return Page(
        f"data/{task}",
        title,
        title,
        (section,),
        callbacks=callbacks.register,
        one_unit=False,
        uses_bar=task != "add",
        for_editors=True,
    )
