"""Add a survey: one file of catches, a few questions, and a stock for each species that is ticked.

form.py lays it out, questions.py asks what the file leaves open, answers.py turns the values into a proposal,
result.py shows that, and callbacks.py ties them and saves.
"""

from yearclass.components.page import Page, Section
from yearclass.pages.data.survey import callbacks, form

SURVEY = Page(
    "data/survey",
    "Add a survey",
    "Add a survey",
    (Section("form", controls=form.layout),),
    callbacks=callbacks.register,
    one_unit=False,
    uses_bar=False,
    for_editors=True,
)
