"""Each kind of index as the page and the command line offer it: its columns, its settings and its template."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any, Literal, get_args, get_origin

from recruitment_core.common import wording
from recruitment_core.common.errors import YearclassError
from recruitment_core.common.locations import bundled
from recruitment_core.data.indices import ages, fish, temperature, tows, windows, yearly
from recruitment_core.data.indices.annual import AnnualIndex
from recruitment_core.data.indices.choosing import EFFORTS
from recruitment_core.data.indices.roles import AT_AGE_NAMES
from recruitment_core.data.indices.settings import CUT_OFFS, SETTINGS, Setting, as_text
from recruitment_core.data.indices.strength.index import year_class_strength


@dataclass(frozen=True)
class Kind:
    """`layout` is "series" or "profiles" for dated values, whose columns may also be found from the table's shape.

    `lag` is the usual number of years from hatching to the index's year. `names` take the place of some roles' own,
    and `reading` lists the settings that the reader of a file applies.
    """

    title: str
    about: str
    compute: Callable[..., AnnualIndex]
    needs: tuple[str, ...]
    takes: tuple[str, ...] = ()
    layout: Literal["rows", "series", "profiles", "ages"] = "rows"
    template: str = ""
    lag: int = 0
    names: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    reading: tuple[str, ...] = ()

    @property
    def roles(self) -> tuple[str, ...]:
        return *self.needs, *self.takes

    @cached_property
    def settings(self) -> dict[str, Setting]:
        own = SETTINGS | CUT_OFFS if "max_length" in self._parameters else SETTINGS
        keys = [*self._parameters, *self.reading, *["only_species"] * ("species" in self.takes)]
        return {key: own[key] for key in keys}

    def default(self, key: str) -> str:
        return as_text(self._parameters[key].default) if key in self._parameters else "".join(self.choices(key)[:1])

    def choices(self, key: str) -> tuple[str, ...]:
        """Empty for a setting that is typed."""
        if key not in self._parameters:
            return self.settings[key].choices if key in self.reading else ()
        annotation = self._parameters[key].annotation
        return (
            ("no", "yes") if annotation is bool else get_args(annotation) if get_origin(annotation) is Literal else ()
        )

    def parse(self, texts: Mapping[str, str]) -> dict[str, Any]:
        for key, text in texts.items():
            if key not in self.settings:
                raise YearclassError(f"{self.title} has no setting {key!r}. {wording.choices(key, self.settings)}")
            if (choices := self.choices(key)) and text not in choices:
                raise YearclassError(f"{self.settings[key].label} cannot be {text!r}. {wording.choices(text, choices)}")
        return {key: self.settings[key].value(text) for key, text in texts.items() if key in self._parameters}

    def in_words(self, texts: Mapping[str, str]) -> list[str]:
        """A sentence for each of these settings."""
        return [f"{self.settings[key].label}: {text}." for key, text in texts.items()]

    def usual_lag(self, settings: Mapping[str, str]) -> int:
        return int(self.parse(settings).get("age", self.lag))

    def example(self) -> bytes:
        """A small file of made-up records, to show the layout."""
        return (bundled("data") / "templates" / f"{self.template}.csv").read_bytes()

    @cached_property
    def _parameters(self) -> dict[str, inspect.Parameter]:
        """The reader of a file deals with the rest."""
        parameters = inspect.signature(self.compute).parameters.items()
        return {key: one for key, one in parameters if key not in ("records", "where", "unit_of", "tows")}


_STRATA = ("stratum", "stratum_area", "site", "unit", "species")
_TIMED = ("set_time", "lift_time")
_WEIGHED = ("catch_weight", "sample_count", "sample_weight")
_BY_NUMBERS = {"effort": ()}
"""The reader of catches chooses the effort, by the numbers as well as the names."""

_FISH = ("number", "unit", "species")
_AT_AGE = ("year", "year_class", "age", "catch", "survey", "se", "cv", "month", "plus", "gear", "vessel", *EFFORTS[1:])
_series = partial(Kind, needs=(), takes=("date", "value"), layout="series")
_profiles = partial(Kind, needs=(), takes=("date", "depth", "temperature"), layout="profiles", template="profiles")

KINDS = {
    "trawl": Kind(
        "Trawl density or biomass",
        "The mean catch per area swept or other effort, with zero tows kept. A row for each tow, length or fish.",
        tows.swept_area_index,
        ("year", "catch"),
        (
            "swept",
            "tow",
            "length",
            "total_catch",
            "expansion",
            "gear",
            *_STRATA,
            "effort",
            *_TIMED,
            "rate_mark",
            *_WEIGHED,
        ),
        template="tows",
        names=_BY_NUMBERS,
    ),
    "gillnet": Kind(
        "Gill-net catch rate",
        "The mean catch per km and night, per net-night or per other effort. A row for each set, panel or fish.",
        tows.catch_rate_index,
        ("year", "catch"),
        ("net", "nights", "tow", *_STRATA, "effort", *_TIMED, "panel", "rate_mark", *_WEIGHED),
        template="sets",
        names=_BY_NUMBERS,
    ),
    "transect": Kind(
        "Lake-wide series from one transect",
        "Extends a lake-wide series to years when only one transect was sampled. A row for each year.",
        yearly.extrapolate_transect,
        ("year", "transect", "lakewide"),
        template="transect",
    ),
    "age": Kind(
        "Biomass at age",
        "The biomass of one age, through each year's age–length key. A row for each fish; not all need an age.",
        ages.biomass_at_age,
        ("year", "length", "weight", "age"),
        ("total", *_FISH),
        template="fish",
        lag=3,
    ),
    "strength": Kind(
        "Year-class strength",
        "One strength for each year class, from its catch at every age in every survey. A row for each year and age, "
        "a table of years by ages, a Lowestoft file, or aged fish with their sets.",
        year_class_strength,
        (),
        (*_AT_AGE, "tow", "length", "total_catch", "expansion", "stratum", "stratum_area", "species", *_TIMED, "panel"),
        layout="ages",
        template="ages",
        names=AT_AGE_NAMES,
        reading=("plus_group", "absent", "missed", "gear_change", "repeated", "class_width", "areas", "unsampled"),
    ),
    "eggs": Kind(
        "Egg production",
        "The eggs of the adult females, from their weights. The defaults are for bloater. A row for each fish.",
        fish.egg_production,
        ("year", "length", "weight", "sex"),
        _FISH,
        template="fish",
    ),
    "sex-ratio": Kind(
        "Percent female",
        "The share of the sexed fish that are female, by default of all sizes. A row for each fish.",
        fish.sex_ratio,
        ("year", "sex"),
        ("length", *_FISH),
        template="fish",
    ),
    "condition": Kind(
        "Condition",
        "The mean of Fulton's K, which is weight for length, by default of all sizes. A row for each fish.",
        fish.condition_factor,
        ("year", "length", "weight"),
        _FISH,
        template="fish",
    ),
    "predation": Kind(
        "Predation",
        "What predators eat of a year class as it grows from small prey to large. A row for each year.",
        yearly.predation_index,
        ("year", "small", "large"),
        template="consumption",
    ),
    "summer": _profiles(
        "Summer warmth",
        "Degree-days over a threshold, or the mean, from daily temperatures.",
        temperature.summer_warmth,
    ),
    "winter": _profiles(
        "Winter severity",
        "Degree-days under a threshold, which are lower in a harder winter, or the days under it.",
        temperature.winter_severity,
        lag=1,
    ),
    "winter-spring": _profiles(
        "Winter–spring temperature",
        "The mean temperature in deep water, from daily temperatures.",
        temperature.winter_spring_temperature,
    ),
    "level": _series("Lake level", "The mean of May and June, by default.", windows.window_index, template="monthly"),
    "ice": _series(
        "Ice cover",
        "The greatest cover from December to April, by default. A winter takes the year in which it ends.",
        partial(windows.window_index, months="12-4", statistic="max"),
        template="daily",
    ),
    "window": _series(
        "Any daily or monthly series",
        "The mean, maximum, minimum or sum over a part of the year, which may cross New Year. A sum also adds up "
        "events, such as stockings.",
        windows.window_index,
        template="monthly",
        reading=("events",),
    ),
}


def find_kind(name: str) -> Kind:
    if name not in KINDS:
        raise YearclassError(f"There is no index called {name[:40]!r}. {wording.choices(name, KINDS)}")
    return KINDS[name]
