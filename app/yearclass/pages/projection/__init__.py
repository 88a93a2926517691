"""What would each choice risk?"""

from yearclass.components.page import Edit, Page, Section
from yearclass.pages.data.contents import about
from yearclass.pages.projection import answer, details, editor, fishery, scenarios, sliders
from yearclass.view import methods
from yearclass.view.options import AXIS, CHOICES, HORIZON, LEVEL, LIMIT, PRODUCTIVITY, SCENARIO, SCENARIOS
from yearclass.view.state import View

_OPTIONS, _ONE_YEAR = {CHOICES.key}, {SCENARIO.key, SCENARIOS.key, LEVEL.key}
_TERMS = {AXIS.key, HORIZON.key, LIMIT.key, PRODUCTIVITY.key}


def _has_spawners(view: View) -> bool:
    return bool(view.dataset.info.roles.spawners and view.dataset.years)


PROJECTION = Page(
    name="what-if",
    label="Options",
    question="What would each choice risk?",
    sections=(
        Section("answer", answer.answer, ignores=_ONE_YEAR),
        Section("form", answer.form, reads_others=True, ignores=_ONE_YEAR | _OPTIONS),
        Section("basis", answer.basis, ignores=_ONE_YEAR),
        Section("record", answer.record, ignores=_ONE_YEAR | _OPTIONS),
        Section(
            fishery.SECTION,
            fishery.draw,
            fishery.TITLE,
            reads_others=True,
            ignores=_ONE_YEAR | _OPTIONS | _TERMS,
            belongs=_has_spawners,
        ),
        Section("sliders", scenarios.draw, "One year class, by the papers' least-squares curve", ignores=_OPTIONS),
        Section("forecast", details.outlook, "The outlook", kind="for-links"),
        Section("rate", details.rate, "The maximum reproductive rate: can the stock replace itself?"),
        Section("about", about, "About these data"),
        Section("settings", title="Analyst's settings", controls=answer.settings),
    ),
    actions={
        "add-option": editor.add,
        "move-option": sliders.move,
        "set-terms": editor.set_terms,
        "keep-scenario": scenarios.keep,
        "set-level": scenarios.set_level,
        fishery.TRY: fishery.try_out,
        fishery.SAVE: Edit(fishery.save),
    },
    measures=answer.measures,
    methods=(methods.projection,),
)
