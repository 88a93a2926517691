"""Try your own target."""

from collections.abc import Sequence

from dash import html
from dash.development.base_component import Component

from recruitment_core import RegionalModels, YearclassError
from recruitment_core.common import wording
from recruitment_core.models.regional.fit import RegionalFit
from recruitment_core.models.regional.targets import Target
from recruitment_core.models.target.estimate import too_many_for_targets
from yearclass.components import forms, text
from yearclass.components.controls import change_button, poll
from yearclass.components.exhibits import Words, exhibit
from yearclass.components.page import Reply
from yearclass.components.waiting import after
from yearclass.figures.regional.panels import MOST_PANELS
from yearclass.findings.regional_tables import chances_table
from yearclass.pages.regional.answer import targets_and_limits
from yearclass.view.state import View
from yearclass.view.targets import Typed, by_region, drawn, elsewhere, parameters, typed_targets


@after(drawn)
def form(view: View, models: tuple[RegionalModels, RegionalFit]) -> list[Component]:
    """Apart from the answer, whose waits would clear what is being typed."""
    fit = models[1]
    if too_many_for_targets(sample := fit.products.sample):
        return [poll(active=False)]
    typed = typed_targets(view, fit)
    here = by_region(typed, fit)
    boxes = {region.name: here.get(region.name) for region in fit.grouping.regions[:MOST_PANELS]}
    waiting = [_waiting(one, typed) for one in elsewhere(typed, fit)]
    return [
        html.H2(sample.dataset.spawners.titled("Try your own target"), className="heading"),
        forms.fields("targets", boxes, "Evaluate", "set-targets"),
        html.P([html.Span("Kept for other groupings:"), *waiting], className="actions help", hidden=not waiting),
    ]


@after(targets_and_limits)
def chances(view: View, targets: list[Target]) -> list[Component]:
    fit = drawn(view)[1]
    typed = by_region(typed_targets(view, fit), fit)
    if not (table := chances_table(targets[:MOST_PANELS], typed)).rows:
        return [poll(active=False)]
    heading = exhibit(html.Span(hidden=True), Words("heading", ["Near the peak"]))  # the screen has the form's
    return [heading, text.table(table, "The chances of nearing the peak, at each level", for_analysts=not typed)]


def set_targets(view: View, argument: str) -> Reply:
    """Only the targets of the regions in the form change."""
    fit, boxes = drawn(view)[1], forms.texts(argument)
    regions = {region.name: region for region in fit.grouping.regions if region.name in boxes}
    if len(regions) < len(boxes):
        raise YearclassError("The regions have changed since these boxes were drawn. Type the targets again.")
    new = [Typed(name, regions[name].units, spawners) for name, spawners in forms.amounts(argument).items()]
    kept = [one for one in typed_targets(view, fit) if not any(one.is_for(region, fit) for region in regions.values())]
    return Reply(parameters=parameters([*new, *kept]))


def _waiting(one: Typed, typed: Sequence[Typed]) -> Component:
    others = parameters([other for other in typed if other != one])
    said = f"{wording.round_number(one.spawners)} for {wording.listed(one.units, most=6)} "
    return html.Span([said, change_button("Remove", others, aria_label=f"Remove the target for {one.name}")])
