"""How a file was read, in the page's words: the account, and each answer by the name of its box."""

import re
from collections.abc import Callable, Sequence

from dash import html
from dash.development.base_component import Component

from recruitment_core import YearclassError
from recruitment_core.common import wording
from recruitment_core.common.errors import Answer, Question
from recruitment_core.common.notes import doubts_and_routine
from recruitment_core.data.indices.roles import ROLES
from recruitment_core.data.indices.settings import SETTINGS
from recruitment_core.data.tables.account import as_list
from yearclass.components import text

LABELS = {
    "sheet": "Sheet",
    "header_row": "Row of column names",
    "decimal": "Decimal mark",
    "read_as": "Special values",
    "dates": "Dates",
    "unit_of": "Units of columns",
    "where": "Only these rows",
    "tows": "List of all tows",
    "recompute": "Stored values that differ from their records",
}
_FOLDED = ("header_row", "decimal", "read_as", "dates")
_SETTING = re.compile(r"(say|with) --(plus-group|absent|missed|gear-change|repeated)( \w+)?")
_ROLE = re.compile(rf'(say )?(?<![\w-])--({"|".join(ROLES).replace("_", "-")})(?:-column)?(?![\w-])(?: "([^"]*)")?')
GATHERING = ("read_as", "unit_of", "where")
"""The boxes that take several answers, with semicolons between."""


def working(lines: Sequence[str]) -> Component:
    return html.Div([html.P(line) for line in lines], className="working", hidden=not any(lines))


def doubts_and_account(
    notes: Sequence[str],
    account: Sequence[str],
    *buttons: Component,
    take: Callable[[Answer], Component] | None = None,
) -> list[Component]:
    """The doubts in view, with any `buttons`, and the rest folded. `take` draws the button for a note's offer."""
    doubts, routine = doubts_and_routine(notes)
    shown: list[str | Component] = [
        html.Span([said, " ", take(note.offer)]) if take and note.offer else said
        for note, said in zip(doubts, in_page_words(doubts), strict=True)
    ]
    folded: list[Component] = []
    for head, lines in map(as_list, account):
        folded += [html.P(head), text.bullets([wording.capitalised(line) for line in lines])]
    if routine:
        folded += [html.P("Also:"), text.bullets(in_page_words(routine))]
    rest = html.Details([html.Summary("How the file was read"), *folded], className="account", hidden=not folded)
    return [text.notes("To look at", [*shown, *buttons]), rest]


def in_page_words(notes: Sequence[str]) -> list[str]:
    flags = re.compile(r"(?<=with )--(where|tows|unit-of|recompute)\b")
    notes = [re.sub(r"with --recruits-se.*", "under “Survey error”.", note) for note in notes]
    notes = [note.replace("with --replace", "with “Remove the others”") for note in notes]
    notes = [_SETTING.sub(_in_box, note).replace(', as with --gear "" --vessel ""', "") for note in notes]
    notes = [_ROLE.sub(_in_picker, note) for note in notes]
    return [flags.sub(lambda flag: f"“{LABELS[flag[1].replace('-', '_')]}”", note) for note in notes]


def _in_box(flag: re.Match[str]) -> str:
    label = SETTINGS[flag[2].replace("-", "_")].label
    return f"give{flag[3]} for “{label}”" if flag[1] == "say" and flag[3] else f"in “{label}”{flag[3] or ''}"


def _in_picker(flag: re.Match[str]) -> str:
    label = ROLES[flag[2].replace("-", "_")].label.partition(",")[0]
    chosen = "" if flag[3] is None else f"“{flag[3] or 'No column'}” for "
    return f"{'choose ' * bool(flag[1])}{chosen}“{label}”"


def is_folded_away(fault: YearclassError) -> bool:
    """Whether the answer is under Reading options."""
    return isinstance(fault, Question) and fault.setting in _FOLDED


def refusal(fault: YearclassError, *buttons: Component) -> Component:
    said = " ".join([*in_page_words([str(fault)]), where_to_answer(fault)]).strip()
    return text.message(said, *([html.Div(list(buttons), className="buttons")] if buttons else []))


def where_to_answer(fault: YearclassError, verb: str = "Answer") -> str:
    if not (isinstance(fault, Question) and fault.setting in LABELS):
        return ""
    example = f", as in {fault.example.replace('|', ' or ')}" if fault.setting in GATHERING else ""
    return f"{verb} {'under Reading options, ' * is_folded_away(fault)}in “{LABELS[fault.setting]}”{example}."
