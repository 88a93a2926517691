"""The fold that holds a stock's harvest, life history and stocking. Anyone can try them, and an editor saves."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from recruitment_core import YearclassError
from recruitment_core.common.notes import Notes
from recruitment_core.data.datasets import store
from recruitment_core.data.datasets.commits import MAY_WRITE, SavedMeanwhileError
from recruitment_core.data.datasets.fishery import FISHING, NOTHING, SCHEDULE, UNSAID, Fishery
from recruitment_core.data.importing.saving import open_stored
from recruitment_core.models.projection.fishery import in_force, remembered, settle, spawners_are_index
from recruitment_core.models.projection.remembering import propose_fishery
from recruitment_core.models.shared.record import one_series
from yearclass.components import forms
from yearclass.components.attributes import attributes
from yearclass.components.controls import action_button, edit_button
from yearclass.components.page import Reply, offer_again, saved_notice
from yearclass.view.fishery import read_fishery
from yearclass.view.options import FISHERY
from yearclass.view.state import View

SECTION, TITLE = "fishery", "This stock's harvest, life history and stocking"
TRY, SAVE = "try-fishery", "save-fishery"

LABELS = {
    "harvest": "Today's harvest",
    "harvest_rate": "Present harvest rate",
    "adult_survival": "Adult survival without fishing",
    "survival": "Survival to the next age (0 to 1)",
    "weight": "Weight at age",
    "maturity": "Share mature (0 to 1)",
    "currency": "Recruits and spawners are",
    "stocked_spawners": "Stocked spawners",
    "stocked_weight": "Their young (a wild spawner's is 1)",
    "stocking": "History of stocking",
    "recruits_per_stocked": "Recruits from each unit stocked",
}
_STOCKING = [part for part in LABELS if part not in (*FISHING, *SCHEDULE)]
_PLACE = "Holds for"
_CURRENCIES = {
    "biomass": "Both biomass, in one unit",
    "numbers": "Both numbers, in one unit",
    "other": "In different units",
}


def draw(view: View) -> list[Component]:
    dataset, boxes = view.dataset, _boxes(in_force(view.dataset, view.unit, view.fishery))
    age = "the recruits' age" if dataset.info.recruit_age is None else f"age {dataset.info.recruit_age}"
    needed = (
        "These spawners are only an index, so a quota needs today's harvest too, with its unit, as in 400,000 lb."
        if spawners_are_index(dataset)
        else "Today's harvest can take the place of the rate."
    )
    form = [
        *_part(
            view,
            "Harvest",
            {part: boxes[part] for part in FISHING},
            f"A change in harvest needs the rate and the survival, as in 20%. {needed} In place of a number, type the "
            "name of a column to use its latest value. F and M are taken as instantaneous rates.",
        ),
        *_part(
            view,
            "Schedule",
            {part: boxes[part] for part in SCHEDULE},
            f"Optional. Type a value for each age from {age} to the oldest, with commas between. The projection then "
            "ages the year classes by it, which moves “as now”. Its survival includes today's fishing. Numbers need no "
            "weights. In different units, a weight is the spawners that one unit of recruits would make if none died.",
        ),
        *_part(
            view,
            "Stocking",
            {part: boxes[part] for part in _STOCKING},
            "With either column, “as now” goes on stocking, and an option can raise, cut or end it. Type 0.5 if a "
            "stocked spawner leaves half the young of a wild one. The history is the fish stocked of each year "
            "class. Without stocked spawners it needs the recruits from each unit. The recruits in the data must be "
            "wild fish alone.",
        ),
        html.Div([action_button("Try them", TRY, class_name="button"), *_saving(view)], className="fields"),
    ]
    return [html.Div(form, id="form-fishery", **attributes(data_form=""))]


def offer_to_keep(view: View) -> list[Component]:
    """For figures that are only in the link."""
    if view.fishery == Fishery() or not _may_save(view):
        return []
    keep = edit_button("Keep them with the stock", SAVE, "{}", seen=store.stamp_of(view.dataset))
    return [html.P(["The figures on this fishery are only in this link. ", keep], className="help")]


def try_out(view: View, argument: str) -> Reply:
    """The link takes whatever differs from the stock's own, and can hold only numbers."""
    typed = _boxes(_read(view, forms.texts(argument)))
    kept = _boxes(remembered(view.dataset, view.unit))
    changed = {part for part in LABELS if typed[part] != kept[part]}
    for together in ({"harvest", "harvest_rate"}, set(SCHEDULE)):
        changed |= together if changed & together else set()
    parameters = {
        option.key: typed[part] if part in changed and typed[part] not in view.dataset.predictors else ""
        for part, option in FISHERY.items()
    }
    tried = replace(view, options={key: text for key, text in {**view.options, **parameters}.items() if text})
    result = _boxes(in_force(view.dataset, view.unit, tried.fishery))
    for part in (part for part in LABELS if result[part] != typed[part]):
        how = "Choose “Save with the stock”." if _may_save(view) else "Ask an editor to save it with the stock."
        raise YearclassError(f"{LABELS[part]}: that change cannot be tried in a link. {how}")
    settle(one_series(view.dataset, view.selection)[0], tried.fishery, Notes())
    return Reply(parameters={key: text or None for key, text in parameters.items()})


def save(view: View, argument: str) -> Reply:
    """With no boxes, it keeps the link's figures."""
    typed = forms.texts(argument)
    try:
        stored = open_stored(view.linked_id, view.seen)
        fishery = _read(view, typed) if typed else in_force(view.dataset, view.unit, view.fishery)
        proposal = propose_fishery(stored, fishery, view.unit, for_each=typed.get(_PLACE) == "")
        saved = proposal.save()
    except SavedMeanwhileError as refusal:
        # The form is drawn again with the colleague's figures, so the notice must say what the button would save.
        mine = "; ".join(
            f"{label}: {typed[label]}" for part, label in LABELS.items() if typed.get(label) and part != "currency"
        )
        reply = offer_again(refusal, view, "Save mine in place of theirs", SAVE, argument)
        return replace(reply, notice=reply.notice + f" The form now shows theirs. Yours were: {mine}." * bool(mine))
    parameters = {**view.options, **dict.fromkeys(option.key for option in FISHERY.values()), "data": saved.id}
    return Reply(saved_notice(proposal.summary, stored.dataset, saved), parameters)


def _may_save(view: View) -> bool:
    return MAY_WRITE.get() and view.version is None


def _saving(view: View) -> list[str | Component]:
    if not _may_save(view):
        return []
    places, stored = {view.unit or "": f"{view.unit} alone", "": "Each spatial unit"}, view.dataset.info.fishery
    first = "" if "" in stored and view.unit not in stored else view.unit or ""
    return [
        *([forms.menu(_PLACE, {first: places[first]} | places)] if view.dataset.units[1:] else []),
        edit_button("Save with the stock", SAVE, seen=store.stamp_of(view.dataset), class_name="button primary"),
        "This data set comes with Yearclass, so they are saved to a copy of it." * store.is_bundled(view.dataset.id),
    ]


def _part(view: View, title: str, boxes: Mapping[str, str], help_text: str) -> list[Component]:
    columns = {"": "None"} | {code: view.dataset.column(code).label for code in view.dataset.predictors}
    menus = {"currency": _CURRENCIES, "stocking": columns, "stocked_spawners": columns}
    fields = [
        forms.menu(LABELS[part], {text: menus[part].get(text, text)} | menus[part])
        if part in menus
        else dmc.TextInput(name=LABELS[part], label=LABELS[part], value=text)
        for part, text in boxes.items()
    ]
    return [html.H3(title), html.Div(fields, className="fields"), html.P(help_text, className="help")]


def _boxes(fishery: Fishery) -> dict[str, str]:
    """The text of each part's box."""

    def text(value: Any) -> str:
        if isinstance(value, tuple):
            return ", ".join(map(text, value))
        return "" if value in UNSAID else value if isinstance(value, str) else f"{value:.12g}"

    boxes = {part: text(getattr(fishery, part)) for part in LABELS}
    if isinstance(fishery.harvest, float):
        boxes["harvest"] = f"{fishery.harvest:,.12g} {fishery.harvest_unit}".strip()
    return boxes


def _read(view: View, typed: Mapping[str, str]) -> Fishery:
    """A box that was emptied says that there is none, whatever a column is called."""
    kept = remembered(view.dataset, view.unit)
    texts = {part: typed[label] for part, label in LABELS.items()}
    said = read_fishery(texts, LABELS, view.dataset)
    emptied = {part: NOTHING for part, text in texts.items() if not text and isinstance(getattr(kept, part), str)}
    same = all(getattr(said, part) == getattr(kept, part) for part in FISHING)
    return said.but(**emptied, source=kept.source * same)
