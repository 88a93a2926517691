"""Where does this stock stand? Each tile is a section of its own, so that none waits for another."""

from dataclasses import replace

from yearclass.components.page import Edit, Page, Section
from yearclass.pages.data.public import invitation
from yearclass.pages.overview import answer, objectives, since, tiles
from yearclass.view import methods
from yearclass.view.options import AXIS

_OF_COUNTS = methods.counts, methods.errors, methods.of_year_classes(methods.limit)

OVERVIEW = Page(
    name="overview",
    label="Overview",
    question="Where does this stock stand?",
    sections=(
        Section("answer", answer.draw),
        Section("standing", tiles.objectives),
        Section("wild", tiles.wild),
        Section("limit", tiles.limit),
        Section("outlook", tiles.outlook),
        Section("drivers", tiles.driver),
        Section("target", tiles.target),
        Section("comment", answer.comment),
        Section("invitation", controls=invitation),
        Section("unsettled", tiles.unsettled),
        Section(since.SECTION, answer.issued, "Earlier forecasts and standings", belongs=since.belongs),
        Section(
            objectives.SECTION,
            objectives.draw,
            "Objectives, reference period and comment",
            reads_others=True,
            ignores=[AXIS.key],
        ),
    ),
    actions={objectives.SAVE: Edit(objectives.save)},
    measures=answer.measures,
    pairs_charts=True,
    methods=(*_OF_COUNTS, *map(methods.of_year_classes, (methods.ricker, methods.target, methods.outlook))),
)

COUNTED = replace(
    OVERVIEW,
    sections=(
        *(
            section
            for section in OVERVIEW.sections
            if section.name in ("answer", "standing", "wild", "limit", "comment")
        ),
        Section("caveats", tiles.cautions),
    ),
    methods=_OF_COUNTS,
)
"""What was counted, and how it stands against the objectives and the limit: a stock's page in its lake's report."""
