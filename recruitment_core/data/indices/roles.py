"""The parts that a column of survey records can play, and the names by which each is known."""

from dataclasses import dataclass
from typing import Literal

from recruitment_core.data.tables.measures import Dimension
from recruitment_core.data.tables.vocabulary import YEAR_CLASS


@dataclass(frozen=True)
class Role:
    """`names` are patterns for the words of a column's name, from the surest, without any unit of `dimension`.

    `word` is what the role is called in a sentence.
    """

    label: str
    word: str
    names: tuple[str, ...] = ()
    holds: Literal["number", "text", "year", "date", "month", "sex"] = "number"
    dimension: Dimension | None = None


_COUNT = r"(?:catch|num|number|numbers|count|n|fish count|freq|frequency|qty|quantity)"
_TOTAL = rf"tot(al)? ({_COUNT}|no|fish)( caught)?|{_COUNT} total|total caught"
_MEASURED = (
    rf"({_COUNT}|no|fish) (measured|sampled|at length)|measured|(sub ?sample|measured) {_COUNT}|(hl ?)?no at (lngt|alk)"
)
EXPANDED = rf"(exp|expanded|raised) ?(catch ?)?{_COUNT}|{_COUNT} (exp|expanded|raised)"
CLERICAL = r"\b(x?lab|entry|entered|process\w*|aged|edit\w*|modif\w*|updat\w*|creat\w*|calc\w*)\b"
"""In the name of a date that is not the tow's."""

_WEIGHT = r"(?:weight|wt|wgt|mass)"
_KIND_OF_LENGTH = r"((total|fork|standard|fish|body) )?"

ROLES = {
    "year": Role(
        "Year or date",
        "year",
        (
            r"year|yr|yyyy|(survey|sample|catch|est) year",
            rf"(?!.*{CLERICAL})(.* )?date(time)?( .*)?|effdt[01]",
            r".*\bdate.*",
        ),
        "year",
    ),
    "date": Role("Date", "dates", (), "date"),
    "value": Role("Values", "values"),
    "catch": Role(
        "Catch",
        "catch",
        (
            EXPANDED,
            rf"{_COUNT}|({_COUNT}|no) (caught|of fish|fish)|{_TOTAL}|catcnt",
            r"catch .*",
            _MEASURED,
            r"density|cpue|biomass|weight|kg|(fish|no|num|number|n|kg) (per )?(ha|hectare|km2|(net|km|hour|hr)( .*)?)",
        ),
    ),
    "total_catch": Role("Whole catch of a subsample", "whole catch", (_TOTAL,)),
    "expansion": Role(
        "Raising factor of a subsample",
        "raising factor",
        (
            r"(exp|expansion|raising|raise|sub ?sampl(e|ing)|sub) ?(factor|fraction|proportion)|expansion|split|aliquot"
            r"|(sampl(e|ing) )(fraction|proportion)|(fraction|proportion|percent|pct) (measured|(sub)?sampled)",
        ),
    ),
    "swept": Role(
        "Area swept",
        "area swept",
        (r"(.* )?(area)?swept(area)?( .*)?", r"(tow |trawl )?(area|effort)|ha"),
        dimension="area",
    ),
    "tow": Role(
        "Tow or set",
        "tow",
        (r"(tow|haul|set|lift|op|operation|trawl)( ?(id|no|num|number))?|crn|sam|serial( (no|number))?",),
        "text",
    ),
    "length": Role(
        "Length",
        "length",
        (rf"{_KIND_OF_LENGTH}(length|len|lgth|lngt)( (total|fork|bin|class|group))?|[tf] ?l(en)?",),
        dimension="length",
    ),
    "gear": Role("Gear", "gear", (r"gear( (type|code|name|id))?",), "text"),
    "stratum": Role("Stratum", "stratum", (r"strat(um|a)( (id|name|no|code))?|depth (zone|stratum)",), "text"),
    "stratum_area": Role(
        "Area of the stratum",
        "stratum's area",
        (r"(strat(um|a)?|unit) (area|size)( .*)?|area (of )?strat(um|a)|strat(um|a) (ha|hectares|acres|km2)",),
        dimension="area",
    ),
    "site": Role(
        "Site",
        "site",
        tuple(
            rf"((fixed|index|sample|sampling|survey) )?({word})( ?(id|no|num|number|name|code|cd))?"
            for word in ("site|station|stn", "location|loc", "transect|grid")
        ),
        "text",
    ),
    "unit": Role("A series for each", "spatial unit", (), "text"),
    "species": Role(
        "Species",
        "species",
        (
            r"(fish )?(species|spp?|spc|spec|svspp|taxon|taxa)( ?(name|code|id|no|number|cd|abbr\w*))?"
            r"|(common|scientific|sci|latin|fish|com) ?name",
        ),
        "text",
    ),
    "net": Role(
        "Length of net",
        "length of net",
        (r"(gill ?)?net( (length|len))?|(length )?of net|km", r"panel (length|len)|effdst"),
        dimension="length",
    ),
    "nights": Role(
        "Nights or hours fished",
        "time fished",
        (
            r"(.* )?nights?( .*)?|(.* )?(soak|duration)( .*)?|(hours|hrs|days)( (set|fished))?"
            r"|(fishing|effort) (time|hours|hrs)",
        ),
        dimension="time",
    ),
    "set_time": Role("When the gear was set", "time of setting", (), "date"),
    "lift_time": Role("When it was lifted", "time of lifting", (), "date"),
    "panel": Role("Panel, whose lengths are added in a set", "panel", (), "text"),
    "rate_mark": Role("Marks the rows that are rates already", "kind of catch", (), "text"),
    "catch_weight": Role(
        "Weight of the whole catch",
        "catch's weight",
        (rf"catwt|(tot(al)?|catch|bulk)( catch)? {_WEIGHT}", rf"{_WEIGHT}|biomass|kg"),
        dimension="mass",
    ),
    "sample_count": Role(
        "Fish in a weighed subsample", "subsample's count", (rf"subcnt|(sub ?)?sampled? ({_COUNT}|no|fish)",)
    ),
    "sample_weight": Role(
        "Weight of that subsample",
        "subsample's weight",
        (rf"(sub ?(sampled?)?|sampled?) ?{_WEIGHT}",),
        dimension="mass",
    ),
    "weight": Role(
        "Weight", "weight", (r"((fish|round|wet|body) )?(weight|wt|wgt|mass)", r"total (weight|wt)"), dimension="mass"
    ),
    "age": Role("Age", "age", (r"((fish|otolith|scale|final) )?age( (yrs?|years?))?",)),
    "year_class": Role("Year class, in place of the year", "year class", (YEAR_CLASS,), "year"),
    "survey": Role(
        "Survey",
        "survey",
        (r"(survey|fleet|series|program(me)?)( (name|id|code|type))?|index name", r"season|agency"),
        "text",
    ),
    "vessel": Role("Vessel", "vessel", (r"(vessel|ship|boat)( (id|no|name|code))?",), "text"),
    "month": Role("Month", "month", (r"((survey|sample) )?(month|mon|mo)",), "month"),
    "effort": Role(
        "Effort, as one column or as A*B",
        "effort",
        (
            r"((total|fishing) )?effort|(.* )?(area)?swept(area)?( .*)?|(gill )?net (nights|days)",
            r"((n|no|num|number)( of)? )?(nets|gangs|traps|fykes|hoops|sets|lifts|tows|hauls)",
        ),
    ),
    "se": Role(
        "Standard error", "SE", (r"(?!(.* )?(log|ln|length|weight)\b)(.* )?(se|sem|(std?|standard) ?err(or)?)( .*)?",)
    ),
    "cv": Role("CV", "CV", (r"(?!(.* )?(length|weight)\b)(.* )?(cv|rse|pse|(log|ln) s[de]|s[de] (log|ln))( .*)?",)),
    "plus": Role("Marks a plus group", "plus group", (r"(is )?plus( ?(group|gp|grp))?",), "text"),
    "sex": Role("Sex", "sex", (r"(sex|gender)( (code|id))?",), "sex"),
    "number": Role(
        "Fish that a row stands for",
        "number of fish",
        (EXPANDED, rf"{_COUNT}|({_COUNT}|no) (of )?fish|(ca ?)?no at (lngt|alk)"),
    ),
    "total": Role("The year's total biomass", "year's total", (r"total( biomass)?|lake ?wide biomass",)),
    "transect": Role("From the one transect", "transect", (r"(.* )?transect( .*)?",)),
    "lakewide": Role("From the whole lake", "whole lake", (r"(.* )?(lake ?wide|whole lake)( .*)?",)),
    "small": Role("Small prey eaten", "small prey", (r"(.* )?small( .*)?",), dimension="mass"),
    "large": Role("Large prey eaten", "large prey", (r"(.* )?large( .*)?",), dimension="mass"),
    "depth": Role(
        "Depth",
        "depth",
        (r"depth|z", r"(id|sensor|sample|logger|probe|measurement) depth|depth id"),
        dimension="length",
    ),
    "temperature": Role(
        "Temperature",
        "temperature",
        (
            r"(water |w )?temp(erature)?|wtmp|wtemp|watertemp|sst|\d+ 0001[01]( 00003)?",
            r"(?!(.* )?(air|flag|qc|cd|sd|se|min|max)\b)(.* )?temp(erature)?( .*)?",
        ),
        dimension="temperature",
    ),
}

LATER_ROLES = ("effort", "set_time", "lift_time", "panel", "rate_mark", "catch_weight", "sample_count", "sample_weight")
"""The roles of catches that data sets before format 9 do not have."""

CARRIED = ("site", "month")
"""What a tow carries beside its catch. These never tell tows apart, and a file may lack them where another has them."""

AT_AGE_NAMES = {
    "catch": (
        r"(?!(.* )?(se|sd|cv|error|log|ln|name|lower|upper|[lu]c[il])\b)"
        r"((.* )?(cpu?e|catch rate|density|abundance)( .*)?"
        rf"|((mean|survey) )?index|mean|(mean )?({_COUNT}|no|fish) per .*)",
        EXPANDED,
        r"(mean )?catch( at age)?|caa",
        rf"{_COUNT}( at age)?|({_COUNT}|no) (caught|of fish|fish)|{_TOTAL}",
        _MEASURED,
        r"catch (?!(.* )?(se|sd|cv|year|date|id|weight|wt)\b).*|(fish|no|num|number|n) (ha|hectare|km2?)",
        r"value|obs",
    ),
    "age": (*ROLES["age"].names, r"ages|age (class|group)|(assigned|consensus|estimated) age"),
}
"""In catch at age, a rate comes before a count, which may be of the aged fish, and a weight is no catch."""
