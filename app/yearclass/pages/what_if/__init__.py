"""What would each choice risk?"""

from yearclass.components.page import Page, Section
from yearclass.pages.data.contents import about
from yearclass.pages.what_if import details, editor, projection, scenario

WHAT_IF = Page(
    name="what-if",
    label="Options",
    question="What would each choice risk?",
    sections=(
        Section("answer", projection.answer),
        Section("form", projection.form),
        Section("basis", projection.basis),
        Section("record", projection.record),
        Section("sliders", scenario.draw),
        Section("forecast", details.outlook, "The outlook", kind="for-links"),
        Section("rate", details.rate, "Life history, and the maximum reproductive rate: can the stock replace itself?"),
        Section("about", about, "About these data"),
        Section("settings", title="Analyst's settings", controls=projection.settings),
    ),
    actions={
        "add-option": editor.add,
        "move-option": editor.move,
        "set-terms": editor.set_terms,
        "keep-scenario": scenario.keep,
        "set-level": scenario.set_level,
        "set-schedule": details.set_schedule,
    },
    measures=projection.measures,
)
