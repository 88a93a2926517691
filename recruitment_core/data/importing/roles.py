"""Guess which column plays which part, from its name and its contents."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import islice, pairwise
from statistics import median

from recruitment_core.common.errors import Question
from recruitment_core.data.datasets.dataset import MOST_PREDICTORS
from recruitment_core.data.importing import per_spawner
from recruitment_core.data.importing.arithmetic import quotient_lag
from recruitment_core.data.tables.cells import as_text, is_missing
from recruitment_core.data.tables.names import all_words, in_full, words
from recruitment_core.data.tables.numbers import years_in
from recruitment_core.data.tables.table import RawTable, sample_of
from recruitment_core.data.tables.vocabulary import NO_COUNT, ROLE_NAMES, YEAR_CLASS, age_in

# These three match a name's words with its brackets kept, and with "/" spelt as "per".
_TRANSFORMED = (
    r"se|sd|cv|var|variance|ci|lcl|ucl|lower|upper|log|log10|ln|anomaly|deviations?|devs?|residuals?|predicted|fitted"
)
_NOT_A_MEASURE = re.compile(
    rf"(.* )?({_TRANSFORMED}|id|n)( .*)?|.*(?<!per )\b(sites?|stations?|tows?)"
    r"|.*(?<!previous )(?<!prior )(?<!of )(?<!per )\b(year|yr)"
)
_DERIVED = re.compile(
    r"(.* )?(recruits?|recruitment|recr?|regime|bias ?adjust\w*|dev|returns?|yield|surplus|survival"
    r"|productivity|residuals?)( .*)?"
    r"|(ln|log|log10)? ?r|[\d ]+|column [a-z]+|unnamed \d+"
)
_RARELY_PREDICTORS = re.compile(
    r"run|harvest|catch|landings|total|weight|n|no|row|index|month|day|age ?\d+.*"
    r"|(.* )?(se|sd|ci|lcl|ucl|id|sites|tows|lat|lon|long|latitude|longitude|predicted|fitted)( .*)?"
)
_BOUND = re.compile(
    r"\b(lo|hi|low|high|lower|upper|lwr|upr|[lu]c[li]|[lu]l|ci|bounds?|limits?|percentile|quantile|[lupq] ?\d{1,3})\b"
)
_NOT_OBSERVED = re.compile(r"fore(cast\w*)?|proj(ect\w*)?|predict\w*|assumed|prelim\w*|provisional", re.IGNORECASE)
_MAY_BE_A_RATIO = "rate|ratio|success|productivity|survival"
_NOT_A_COUNT = re.compile(rf"\b({NO_COUNT}|{_MAY_BE_A_RATIO}|landings|harvest|yield|ice|level|flow|wind|f|fbar)\b")
_SPECIES = re.compile(r"(species|spp|taxon)( (name|code))?|(common|scientific) name")
_ROLE_WORDS = {"year": "years", "recruits": "recruits", "stock": "spawners", "unit": "spatial units"}


def candidates(table: RawTable, role: str, taken: Sequence[str | None] = ()) -> list[str]:
    """The columns that are equally likely to play `role`: "year", "recruits" or "stock"."""
    free = [name for name in table.columns if name not in taken]
    if role == "year":
        found = _best_named(free, role, lambda name, tier: tier < 2 or _holds_years(table, name))
        found = found or [name for name in free if _holds_years(table, name) and _steps_by_one(table, name)]
        # Side-by-side blocks often repeat the same years.
        return found[:1] if all(table.columns[name] == table.columns[found[0]] for name in found) else found

    def measures(name: str, tier: int) -> bool:
        # A column that is surely the recruits is taken even if it is full of text, so that its fault is named.
        surely = tier == 0 and (role == "recruits" or words(name).startswith("spawner"))
        return (surely or name in table.numeric) and _is_a_measure(table, name)

    free = [name for name in free if not is_bound(table, name) and not _is_age_of_recruits(name)]
    described = [name for name in free if _best_named([table.about.get(name, "")], role, lambda _, tier: tier < 2)]
    return _best_named(free, role, measures) or described


def unit_candidates(table: RawTable, year: str | None, taken: Sequence[str | None] = ()) -> list[str]:
    """Columns that could name spatial units. There are none unless years repeat."""
    if not year:
        return []
    years = years_in(table.columns[year][:20_000])
    if max(Counter(filter(None, years)).values(), default=0) < 2:
        return []

    def separates(name: str) -> bool:
        pairs = [(cell, year) for cell, year in zip(table.columns[name], years, strict=False) if year]
        sizes = Counter(cell for cell, _ in pairs)
        return (
            len(sizes) > 1
            and min(sizes.values()) > 1
            and len(set(pairs)) == len(pairs)
            and not any(map(is_missing, sizes))
        )

    free = [name for name in table.columns if name != year and name not in taken]
    named = _best_named(free, "unit", lambda name, _: name not in table.numeric or words(name) != "stock")
    return (
        list(filter(separates, named))
        or [name for name in free if name not in table.numeric and separates(name)]
        or [name for name in named if name not in table.numeric]
    )


def settle(table: RawTable, role: str, found: Sequence[str]) -> str | None:
    """The one candidate, or None if there is none."""
    if len(found) > 1:
        raise which_column(table, role, found)
    return found[0] if found else None


def which_column(table: RawTable, role: str, found: Sequence[str]) -> Question:
    question = f"Which column of {table.file_name} holds the {_ROLE_WORDS[role]}: {in_full(found, 'or')}?"
    return Question(question, role, "COLUMN", found)


def is_plainly(role: str, name: str) -> bool:
    """Whether a column's name leaves no doubt of its role."""
    return any(re.fullmatch(pattern, words(name)) for pattern in ROLE_NAMES[role][: 2 if role == "year" else 1])


def species_column(table: RawTable) -> str | None:
    """A column that names more than one species, whose rows must not become one stock."""
    named = (name for name in table.columns if _SPECIES.fullmatch(words(name)))
    return next(
        (name for name in named if len({str(cell).casefold() for cell in table.columns[name] if cell != ""}) > 1), None
    )


def names_year_classes(name: str) -> bool:
    return re.fullmatch(YEAR_CLASS, words(name)) is not None


def likely_lag(table: RawTable, recruits: str, year: str | None) -> int | None:
    """The age that the file gives its recruits, where its rows may be calendar years."""
    if not year or names_year_classes(year):
        return None
    stated = [f"age {as_text(table.columns[name][0])}" for name in table.columns if _is_age_of_recruits(name)]
    ages = (age_in(all_words(text)) for text in (recruits, table.about.get(recruits, ""), *stated))
    return next((age for age in ages if age is not None), None) or None


def possible_counts(table: RawTable, names: Sequence[str]) -> list[str]:
    """Those that may be suggested for the recruits or the spawners: nothing says that they are something else."""
    return [
        name
        for name in names
        if name in table.numeric
        and _is_a_measure(table, name)
        and not (is_bound(table, name) or _NOT_A_COUNT.search(words(name)))
    ]


def is_logged(name: str) -> bool:
    return re.search(r"\b(log|log10|ln)\b", all_words(name)) is not None


def doubts(table: RawTable, fish: Sequence[str]) -> list[str]:
    """Notes on what the file itself says of its rows, and of the recruits or spawners in the columns `fish`."""
    notes = [
        f"“{name}” looks like logarithms, and was taken as counts. If it is, give the counts."
        for name in fish
        if is_logged(name)
    ]
    notes += [
        f"“{name}” was taken as a count. If it is recruits per spawner, call it R/S, and it will be multiplied by them."
        for name in fish[:1]
        if len(fish) > 1 and re.search(rf"(?<!catch )\b({_MAY_BE_A_RATIO})\b", words(name))
    ]
    for name in (name for name in table.columns if name not in table.numeric):
        marks = {cell for cell in set(table.columns[name]) if _NOT_OBSERVED.fullmatch(as_text(cell))}
        if rows := [row for row, cell in enumerate(table.columns[name]) if cell in marks]:
            notes.append(
                f"“{name}” marks {table.place(rows)} as {in_full(sorted(map(as_text, marks)), 'or')}, but they were "
                "read like the rest. Leave those years out if they were not observed."
            )
    return notes


def could_predict(table: RawTable, name: str) -> bool:
    """False for text, years, bounds, and columns worked out from the recruits, which would explain them falsely."""
    is_year = any(re.fullmatch(pattern, words(name)) for pattern in ROLE_NAMES["year"]) and _holds_years(table, name)
    derived = _DERIVED.fullmatch(all_words(name)) or per_spawner.is_named(table, name, of_recruits=True)
    return name in table.numeric and not (derived or is_year or is_bound(table, name))


def worked_out(table: RawTable, recruits: str, stock: Sequence[str]) -> list[str]:
    """The columns that are the recruits over the spawners, or the like, by their numbers."""
    others = (name for name in table.numeric if name not in stock)
    return [name for name in others if quotient_lag(table, name, recruits, stock, inverse=True) is not None]


def likely_predictors(table: RawTable, names: Sequence[str], unit: str | None) -> list[str]:
    """Those to switch on at first: they look like predictors and vary. None are, if too many do."""
    units = table.columns[unit] if unit else [""] * len(table.row_numbers)

    def varies(name: str) -> bool:
        pairs = {pair for pair in islice(zip(units, table.columns[name], strict=True), 5000) if not is_missing(pair[1])}
        return len(pairs) > len({unit for unit, _ in pairs})

    likely = [
        name
        for name in names
        if could_predict(table, name)
        and not any(map(_RARELY_PREDICTORS.fullmatch, (words(name), all_words(name))))
        and varies(name)
    ]
    return likely if len(likely) <= MOST_PREDICTORS else []


def _is_a_measure(table: RawTable, name: str) -> bool:
    return not (_NOT_A_MEASURE.fullmatch(all_words(name)) or per_spawner.is_named(table, name))


def is_bound(table: RawTable, name: str) -> bool:
    """SSB_lo or Low_StockSize, but not Low flow: the rest of the name is another column, the fish, or nothing."""
    spelt = all_words(re.sub(r"\d\d?([._]\d)? ?(%|pct)", " ci ", name))
    # Without a UB beside it, lb is pounds.
    if re.search(r"\b[lu]b\b", spelt) and any("ub" in words(other).split() for other in table.columns):
        spelt = re.sub(r"\b[lu]b\b", "ci", spelt)
    spelt = re.sub(r"\b(ssb|rec)(?=lo|hi|lwr|up)", r"\1 ", spelt)
    rest = " ".join(_BOUND.sub("", spelt).split())
    of_fish = " ".join(re.sub(r"\b(min|max|k?t|mt|kg|tonnes|thousands|millions)\b", "", rest).split())
    names_fish = any(re.fullmatch(ROLE_NAMES[role][0], of_fish) for role in ("recruits", "stock"))
    if rest == spelt:
        return names_fish and re.search(r"\b(min|max)\b", rest) is not None
    others = (other for other in table.columns if other != name)
    return names_fish or not rest or any(rest in (words(other), all_words(other)) for other in others)


def _is_age_of_recruits(name: str) -> bool:
    return re.fullmatch(r"rec(ruit|ruitment)? age|age (at|of) recruit\w*", words(name)) is not None


def _best_named(names: Sequence[str], role: str, suits: Callable[[str, int], bool]) -> list[str]:
    for tier, pattern in enumerate(ROLE_NAMES[role]):
        if found := [name for name in names if re.fullmatch(pattern, words(name)) and suits(name, tier)]:
            return found
    return []


def _holds_years(table: RawTable, name: str) -> bool:
    years = years_in([cell for cell in sample_of(table.columns[name]) if not is_missing(cell)])
    return sum(year is not None and 1800 <= year <= 2200 for year in years) > 0.8 * len(years)


def _steps_by_one(table: RawTable, name: str) -> bool:
    years = sorted(set(filter(None, years_in(table.columns[name][:2000]))))
    # Counts near 30,000 pass for a spreadsheet's day numbers, but then several fall in one year.
    return (
        len(years) > 2
        and len(set(table.columns[name][:2000])) == len(years)
        and median(after - before for before, after in pairwise(years)) == 1
    )
