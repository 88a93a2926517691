"""What the name of a column in a table of year classes suggests: its role, and what it counts."""

import re
from collections.abc import Iterable

from recruitment_core.data.tables.names import all_words, words

LARVAL_AGE = -1
"""Larvae come before the young of the year, which are of age 0."""

_STAGES = {LARVAL_AGE: r"larva[el]?|fry", 0: r"yoy|young of (the )?year"}

# Each role's patterns run from the surest to the loosest. They match a name's words, in small letters.
YEAR_CLASS = r"(year|yr) ?class|yc|brood ?(year|yr)|byr|by|cohort( year)?|(hatch|birth|spawning) year"
ROLE_NAMES = {
    "year": (YEAR_CLASS, r"year|yr|years", r".*\b(year|yr)\b.*|date|season"),
    "recruits": (
        r"recruits?|recruitment|recs?|r|(total )?(returns?|recruits)|rec total|pred recr",
        r".*\b(recruits|recruitment)\b.*",
        r".*\b(recruit|rec|returns?)\b.*",
        rf"age ?\d+( .*)?|({_STAGES[0]}|juveniles?)( .*)?",
    ),
    "stock": (
        r"spawners?|stock|ssb|sp|spawning (stock|biomass|stock biomass)|escapement|(total|parent) (spawners|stock)"
        r"|stock ?size|spawn(ing|er)? ?(bio|biomass|output|stock)|sp ?bio",
        r".*\b(spawners|ssb|escapement|spawn(ing|er)? (stock|bio|biomass|output)|mature( \w+)? biomass)\b.*",
        r".*\b(spawner|stock|eggs|egg production|adults?|parents?)\b.*|s",
    ),
    "unit": (
        r"((spatial|management|conservation|statistical) )?(unit|area|region|zone|district|site|basin)"
        r"|lake|cu ?nm|cu|mu|stock|population",
    ),
}
TERM_NAMES = {
    "larvae": rf"\b({'|'.join(_STAGES.values())}|age ?0)\b",
    "predator": r"^predators?\b",
    "temperature": r"^(temp|temperature|sst)\b",
}
_STOCKED, _ADULTS = r"stocked|hatchery( origin)?", r"spawners|adults|ssb|escapement"
FISHERY_NAMES = {
    "harvest": r"((total|annual|yearly) )?(harvest|landings|yield)",
    "harvest_rate": r"(harvest|exploitation) rate|exploitation",
    "fishing_mortality": r"f|f ?bar|f ?mort|(instantaneous |mean )?fishing mortality( rate)?",
    "adult_survival": r"natural survival|(adult )?survival without fishing",
    "any_survival": r"(adult|annual adult|adult annual) survival( rate)?",
    "natural_mortality": r"m|(instantaneous )?natural mortality( rate)?",
    "stocked": r"(.* )?(stocked|stocking|planted|hatchery)( .*)?",
    "stocked_spawners": rf"({_STOCKED}) ({_ADULTS})|({_ADULTS}) ({_STOCKED})",
    "wild": r"(.* )?(wild|natural|native)( .*)?",
}
_INDEX = re.compile(r"\b(per|index|indices|cpu?e|density|relative|caught)\b|[a-z] ?[-−⁻][12¹²]$")
_AGE_WORDS = r"age ?\w+|\d+ (years?|yrs?) olds?|yearlings?"
COUNT_WORDS = (
    r"per .*|index|cpu?e|catch|counts?|abundance|density|numbers?|no|n|fish|recruits?|mean|total|millions?|thousands?"
    r"|survey|trawl|seine|spring|summer|fall|autumn|of|at"
)
NO_COUNT = (
    r"len(gth)?s?|[fst]l|[cm]m|size|weight|wg?t|growth|condition|survival|mortality|diet|prey|food|temp(erature)?|depth"
    r"|date|days?|doy|stock(ed|ing)|effort|se|sd|cv|error|percent|pct|proportion|share"
)
_AGE = re.compile(r"(?:.* )?(?:age ?(\d\d?|[iv]{1,4})|(\d\d?) (?:years?|yrs?) olds?|(yearlings?))(?: .*)?")
_ROMAN = {numeral: age for age, numeral in enumerate(("i", "ii", "iii", "iv", "v", "vi", "vii", "viii"), 1)}


def age_in(text: str) -> int | None:
    """The age that a name's words give, as in "age 3", "age ii", "2 year olds" or "yearlings"."""
    if not (age := _AGE.fullmatch(text)):
        return None
    found = age[1] or age[2] or "1"
    return int(found) if found.isdigit() else _ROMAN.get(found)


def age_counted(name: str, species: str = "") -> int | None:
    """The age of the fish, if the name says no more than that it counts this species at one age."""
    text = words(name)
    known = "|".join([*_STAGES.values(), _AGE_WORDS, COUNT_WORDS, *words(species).split()])
    if "+" in name or re.sub(rf"\b({known})\b", "", text).strip():
        return None
    return next((age for age, stage in _STAGES.items() if re.search(rf"\b({stage})\b", text)), age_in(text))


def younger(names: Iterable[str], recruits: str, recruit_age: int | None, species: str = "") -> dict[str, int]:
    """The names that count fish younger than the recruits, with their ages."""
    limit = next(age for age in (recruit_age, age_in(words(recruits)), 1) if age is not None)
    return {name: age for name in names if (age := age_counted(name, species)) is not None and age < limit}


def plainly_named(names: Iterable[str], term: str) -> str | None:
    """The one name that speaks of a "predator", of "temperature", or of "larvae" and not of their size or the like."""
    found = [name for name in names if re.search(TERM_NAMES[term], re.sub(r"[\W_]+", " ", name.casefold()))]
    found = [name for name in found if term != "larvae" or not re.search(rf"\b({NO_COUNT})\b", words(name))]
    return found[0] if len(found) == 1 else None


def suggests(name: str, part: str) -> bool:
    """Whether a column's name suggests this one of FISHERY_NAMES."""
    return re.fullmatch(FISHERY_NAMES[part], words(name)) is not None


def is_of_fishery(name: str) -> bool:
    """Whether it names the harvest or the adults' survival, and so is not worked out from the recruits."""
    return any(suggests(name, part) for part in ("harvest", "adult_survival", "any_survival"))


def is_per_cent(label: str) -> bool:
    return re.search(r"%|\bper ?cent", label, re.IGNORECASE) is not None


def is_index(name: str, unit: str) -> bool:
    """Whether a series is a catch rate, a density or the like, and not all the fish in the lake."""
    return any(map(_INDEX.search, (all_words(name), all_words(unit), unit)))


def counts_eggs(name: str) -> bool:
    return re.search(r"\beggs?\b", words(name)) is not None
