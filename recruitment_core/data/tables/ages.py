"""Ages as people write them, in a cell or over a column, and tables that have a column for each age."""

import re
from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from recruitment_core.data.tables.cells import as_text, is_year
from recruitment_core.data.tables.measures import tokens
from recruitment_core.data.tables.names import without_measure
from recruitment_core.data.tables.table import RawTable
from recruitment_core.data.tables.vocabulary import age_in

_OLDEST = 60
_PLUS = r"(?P<plus> ?\+|[ _.-]*(?:plus|p\b|(?:and|or|&)[ _.](?:older|over|up))|(?<=[a-z.]\d)\.$|(?<=[a-z.]\d\d)\.$)?"
_AGE = r"(?P<least>(?:>=|≥) ?)?(?P<age>\d\d?)(?:[.,]0+)?(?![\d]|[.,–-]\d)(?:[ -]?(?:y(?:ea)?rs?|y|wr)\b(?:[ -]olds?)?)?"
_SPELT = r"(?P<young>yoy|young[ -]of[ -](?:the[ -])?year)|(?P<older>yao)|(?P<word>yearlings?|(?:age[ _.-]*)?[ivx]{1,4})"
_FORMS = (
    re.compile(rf"(?<![a-z])ages?[ _.:-]*{_AGE}{_PLUS}"),
    re.compile(rf"(?<![a-z])(?:{_SPELT})(?![a-z]){_PLUS}"),
    re.compile(rf"(?:(?<![a-z])[ax][ _.]?)?(?<![\d.,–-]){_AGE}{_PLUS}(?:[ -]group)?$"),
)
_PLUS_GROUP = re.compile(r"\+ ?(gp|group)|plus[ _.-]?(gp|group)?|older")


class Age(NamedTuple):
    """`rest` is whatever else the text says, as "Fall" in "Fall age 6+"."""

    age: int
    plus: bool
    rest: str = ""


def age_written(text: str) -> Age | None:
    """From such text as "3", "Age-0", "YOY", "A1", "II" or "6+", which R turns into "X6." over a column."""
    text = re.sub(r"(?<=[a-z])(?=Age)", " ", text).replace("İ", "I")
    for found in filter(None, (form.search(text.lower()) for form in _FORMS)):
        parts = found.groupdict()
        if word := parts.get("word"):
            age = age_in("age " + word.removeprefix("age").strip(" _.-")) if word[0] != "y" else 1
        else:
            age = int(parts.get("age") or bool(parts.get("older")))
        if age is not None and age <= _OLDEST:
            rest = " ".join(re.findall(r"[^\W_]+|[/%]", f"{text[: found.start()]} {text[found.end() :]}"))
            return Age(age, any(map(parts.get, ("plus", "least", "older"))), rest)
    return None


def age_columns(table: RawTable) -> dict[str, Age]:
    """A name such as "Net 2" is no age unless others count on from it. Brackets matter only to tell names apart."""
    found = _ages_named({name: without_measure(name) for name in table.columns})
    if len(set(found.values())) < len(found):
        found = _ages_named({name: re.sub(r"(.*?) ?[(\[](.*)[)\]]", r"\2 \1", name) for name in found})
    sizes = Counter(age.rest.casefold() for age in found.values())
    return {
        name: age
        for name, age in found.items()
        if (sizes[age.rest.casefold()] > 1 or re.search(r"\b(age\d*|yoy)\b", " ".join(tokens(name))))
    }


def with_ages_on_top(table: RawTable) -> RawTable:
    """Bare ages under a blank corner, or under a heading that spans them, look like a first row of data."""
    first = {name: as_text(cells[0]) for name, cells in table.columns.items()}
    ages = {name: age.age for name, text in first.items() if (age := age_written(text)) and not age.rest}
    steps = np.diff(list(ages.values()))
    if len(table.row_numbers) < 2 or len(ages) < 2 or (steps != 1).any() or any(map(is_year, first.values())):
        return table
    table = table.keeping(np.arange(len(table.row_numbers)) > 0)
    names = [text or name for name, text in first.items()]
    if next(iter(first)) in ages and all(map(is_year, next(iter(table.columns.values())).distinct)):
        names = ["Year", *names]  # aligned text has no cell for the blank corner
    columns = dict(zip(names, table.columns.values(), strict=False))
    notes = tuple(note for note in table.notes if "Column A" not in first or not note.startswith("No row of names"))
    return replace(table, columns=columns, blocks=dict.fromkeys(columns, 0), notes=notes)


def _ages_named(texts: dict[str, str]) -> dict[str, Age]:
    found: dict[str, Age] = {}
    for name, text in texts.items():
        if found and _PLUS_GROUP.fullmatch(text.lower()):
            *_, before = found.values()
            found[name] = Age(before.age + 1, True, before.rest)
        elif age := age_written(text):
            found[name] = age
    return found
