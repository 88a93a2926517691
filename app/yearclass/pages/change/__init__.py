"""Are those effects changing?"""

from yearclass.components.page import Page, Section
from yearclass.pages.change import answer, compare, details
from yearclass.pages.data.contents import about
from yearclass.view import methods

CHANGE = Page(
    name="change",
    label="Change over time",
    question="Are those effects changing?",
    sections=(
        Section("answer", answer.draw),
        Section("models", details.ranked_models, "All the models, ranked"),
        Section("compare", compare.draw, "Compare lakes", controls=compare.controls, reads_others=True),
        Section("about", about, "About these data"),
        Section("settings", title="Analyst's settings", controls=details.settings),
    ),
    downloads={"models.csv": details.models_csv},
    measures=answer.measures,
    key_charts=("level",),
    methods=(methods.change,),
)
