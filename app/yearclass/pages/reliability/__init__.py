"""Would this have predicted the past?"""

from yearclass.components.page import Page, Section
from yearclass.pages.data.contents import about
from yearclass.pages.reliability import sections
from yearclass.view import methods

RELIABILITY = Page(
    name="reliability",
    label="Reliability",
    question="Would this have predicted the past?",
    sections=(
        Section("answer", sections.answer),
        Section("growing", sections.growing, "Retest: as years were added", kind="retest"),
        Section("dropping", sections.dropping, "Retest: which single years do the conclusions rest on?", kind="retest"),
        Section(
            "tests",
            sections.other_tests,
            "Gentler tests: one year left out, and cross-validation as published",
            kind="retest",
        ),
        Section("about", about, "About these data"),
        Section("settings", title="Analyst's settings", controls=sections.settings),
    ),
    key_charts=("hindcast-errors",),
    methods=(methods.ricker, methods.outlook, methods.hindcast),
)
