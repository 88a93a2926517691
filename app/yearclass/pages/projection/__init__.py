"""What would each choice risk?"""

from yearclass.components.page import Page, Section
from yearclass.pages.data.contents import about
from yearclass.pages.projection import answer, details, editor, scenarios
from yearclass.view.options import CHOICES, LEVEL, SCENARIO, SCENARIOS

_OPTIONS, _ONE_YEAR = {CHOICES.key}, {SCENARIO.key, SCENARIOS.key, LEVEL.key}

PROJECTION = Page(
    name="what-if",
    label="Options",
    question="What would each choice risk?",
    sections=(
        Section("answer", answer.answer, ignores=_ONE_YEAR),
        Section("form", answer.form, ignores=_ONE_YEAR | _OPTIONS),
        Section("basis", answer.basis, ignores=_ONE_YEAR),
        Section("record", answer.record, ignores=_ONE_YEAR | _OPTIONS),
        Section("sliders", scenarios.draw, ignores=_OPTIONS, set_up_by=_ONE_YEAR),
        Section("forecast", details.outlook, "The outlook", kind="for-links"),
        Section("rate", details.rate, "Life history, and the maximum reproductive rate: can the stock replace itself?"),
        Section("about", about, "About these data"),
        Section("settings", title="Analyst's settings", controls=answer.settings),
    ),
    actions={
        "add-option": editor.add,
        "move-option": editor.move,
        "set-terms": editor.set_terms,
        "keep-scenario": scenarios.keep,
        "set-level": scenarios.set_level,
        "set-schedule": details.set_schedule,
    },
    measures=answer.measures,
)
