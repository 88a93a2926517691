"""Tell the columns that label a table's rows from those that measure something."""

import re
from collections.abc import Callable, Sequence

from recruitment_core.data.importing import roles
from recruitment_core.data.tables.cells import as_text, is_missing, year_of_date
from recruitment_core.data.tables.dates import month_number, season_month
from recruitment_core.data.tables.names import all_words, words
from recruitment_core.data.tables.table import RawTable, sample_of
from recruitment_core.data.tables.vocabulary import age_in

TOTAL = re.compile(r"(grand |sub ?)?totals?|sum|all( .*)?|annual|whole year|both( sexes)?|combined", re.IGNORECASE)

_PARTS = {
    "age": r"(\w+ )?age( (class|group|at \w+|yrs?|years))?|(life )?stage",
    "season": r"(\w+ )?(season|quarter|qtr|semester)",
    "month": r"(\w+ )?month|mon|mo",
    "kind": r"sex|gear( type)?|origin",
}
_PLACE = re.compile(
    r"\b(unit|area|region|zone|district|site|basin|lake|river|stream|creek|bay|reef|port|station|location|place)s?\b"
)
_KINDS = re.compile(r"(fe)?males?|wild|natural|hatchery|stocked", re.IGNORECASE)
_CODE = re.compile(
    r"(.* )?(?<!per )(id|code|cd|key|lat|latitude|lon|long|longitude|year|yr|date|day|doy|week|time)|cohort"
    r"|(grid|site|station|zone|unit|region|district|port|lot|batch|tow|set|sample|tag|record)( (no|num|number))?"
    r"|area|row|rep|replicate|spp?c|species"
)
_NO_TOTAL = re.compile(
    r"\b(mean|avg|average|median|max\w*|min|minimum|pct|percent\w*|prop|proportion|share|fraction|ratio|rate"
    r"|len|length|size|temp\w*|depth|level|cover|sd|cv|survival|condition)\b|%"
)
_STANDARD_ERROR = re.compile(r"\b(se|s e|sem|stderr|(std|st|standard) err(or)?)\b")


def values_of(table: RawTable, name: str) -> list[str]:
    return [as_text(cell) for cell in table.columns[name].distinct if not is_missing(cell)]


def names_places(name: str) -> bool:
    return roles.is_plainly("unit", name) or _PLACE.search(words(name)) is not None


def part_named(table: RawTable, name: str) -> str | None:
    """What a column divides a year into, if not into places: "age", "season", "month" or some other "kind"."""
    if part := next((part for part, pattern in _PARTS.items() if re.fullmatch(pattern, words(name))), None):
        return part
    if name in table.numeric or names_places(name):
        return None
    texts = [text for text in values_of(table, name)[:50] if not TOTAL.fullmatch(text)]
    tests: dict[str, Callable[[str], object]] = {
        "age": lambda text: age_in(words(text)) is not None,
        "season": lambda text: season_month(text) or re.fullmatch(r"[Qq][1-4]", text),
        "month": month_number,
        "kind": _KINDS.fullmatch,
    }
    return next((part for part, holds in tests.items() if texts and all(map(holds, texts))), None)


def is_label(table: RawTable, name: str) -> bool:
    """Text, dates, codes and the parts of a year, none of which can be added."""
    return (
        name not in table.numeric
        or part_named(table, name) is not None
        or _CODE.fullmatch(words(name)) is not None
        or any(map(year_of_date, sample_of(table.columns[name]).distinct[:3]))
    )


def is_standard_error(name: str) -> bool:
    return _STANDARD_ERROR.search(all_words(name)) is not None


def describes_another(table: RawTable, name: str) -> bool:
    """An error or a bound."""
    spread = re.search(r"\b(sd|cv|variance|(std|standard) dev\w*)\b", all_words(name))
    return spread is not None or is_standard_error(name) or roles.is_bound(table, name)


def has_total(table: RawTable, name: str) -> bool:
    """False for means, shares, sizes, errors and bounds."""
    return not (_NO_TOTAL.search(all_words(name) + "%" * ("%" in name)) or describes_another(table, name))


def place_candidates(table: RawTable, year: str | None, taken: Sequence[str | None] = ()) -> list[str]:
    """The columns that could name spatial units, less those of ages or seasons and those that name only one place."""
    parts = [name for name in table.columns if part_named(table, name) or len(table.columns[name].distinct) < 2]
    return roles.unit_candidates(table, year, [*taken, *parts])
