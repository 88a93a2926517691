"""How a file was read, in the page's words: the account, and each answer by the name of its box."""

import re
from collections.abc import Sequence

from dash import html
from dash.development.base_component import Component

from recruitment_core import YearclassError
from recruitment_core.common.errors import Question
from recruitment_core.data.indices.settings import SETTINGS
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
GATHERING = ("read_as", "unit_of", "where")
"""The boxes that take several answers, with semicolons between."""


def account(paragraphs: Sequence[str]) -> Component:
    return html.Div([html.P(paragraph) for paragraph in paragraphs], className="account", hidden=not paragraphs)


def in_page_words(notes: Sequence[str]) -> list[str]:
    flags = re.compile(r"(?<=with )--(where|tows|unit-of|recompute)\b")
    notes = [re.sub(r"with --recruits-se.*", "under “Survey error”.", note) for note in notes]
    notes = [note.replace("with --replace", "with “Remove the others”") for note in notes]
    notes = [_SETTING.sub(_in_box, note).replace(', as with --gear "" --vessel ""', "") for note in notes]
    return [flags.sub(lambda flag: f"“{LABELS[flag[1].replace('-', '_')]}”", note) for note in notes]


def _in_box(flag: re.Match[str]) -> str:
    label = SETTINGS[flag[2].replace("-", "_")].label
    return f"give{flag[3]} for “{label}”" if flag[1] == "say" and flag[3] else f"in “{label}”{flag[3] or ''}"


def is_folded_away(fault: YearclassError) -> bool:
    """Whether the answer is under Reading options."""
    return isinstance(fault, Question) and fault.setting in _FOLDED


def refusal(fault: YearclassError, *after: Component) -> Component:
    return text.message(" ".join([*in_page_words([str(fault)]), where_to_answer(fault)]).strip(), *after)


def where_to_answer(fault: YearclassError, verb: str = "Answer") -> str:
    if not (isinstance(fault, Question) and fault.setting in LABELS):
        return ""
    example = f", as in {fault.example.replace('|', ' or ')}" if fault.setting in GATHERING else ""
    return f"{verb} {'under Reading options, ' * is_folded_away(fault)}in “{LABELS[fault.setting]}”{example}."
