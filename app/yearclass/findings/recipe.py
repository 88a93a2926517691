"""How a stock's numbers were made from its files, in words, for a report's methods."""

from collections.abc import Collection, Mapping, Sequence

from recruitment_core import Dataset
from recruitment_core.common import wording
from recruitment_core.data.datasets.dataset import AGES, is_by_strength
from recruitment_core.data.datasets.objectives import Counts
from recruitment_core.data.importing.recipes import LAKE_CONDITION, Build, Join, Recipe, StoredSource
from recruitment_core.data.indices.kinds import KINDS
from recruitment_core.data.indices.roles import ROLES
from recruitment_core.data.surveys.lineage import Lineage, lineage_of
from recruitment_core.data.surveys.recipe import Part, Plan
from yearclass.findings.method import Method
from yearclass.findings.origin import basis_text, in_terms_of
from yearclass.findings.thin import survey_text

_MEANS = {
    "mean": "the mean",
    "geometric": "the geometric mean, exp(mean(log(x + 1))) − 1,",
    "delta-lognormal": "the delta-lognormal mean",
    "site-adjusted": "the mean, adjusted for any usual site that was missed,",
}
_STRENGTH = (
    "A year class's strength comes from a mixed model of log catch at age, fitted by REML, with effects for the year "
    "class, each survey's year, survival, mortality and drift. The prior of each log variance has an SD of 1.5. Zeros "
    "are censored, and plus groups are left out."
)


def data_methods(dataset: Dataset, predictors: Sequence[str]) -> list[Method]:
    """The series, then each file that they came from. Some may have no text."""
    lineage, roles = lineage_of(dataset), dataset.info.roles
    used = {roles.recruits, roles.spawners, *predictors}
    own = [one for one in lineage.own if _is_used(one.recipe, used, dataset)]
    rebuilt = _rebuilt(dataset, own)
    return [
        _series(dataset, "recruits", lineage),
        *([_series(dataset, "spawners", lineage)] if roles.spawners else []),
        *([_survey(lineage.plan, lineage)] if lineage.plan else []),
        Method.of("Predictors", *(_predictor(dataset, code) for code in predictors)),
        Method.of("Catch at age", _catch_at_age(dataset), _STRENGTH * is_by_strength(dataset)),
        Method.of("Files", *dict.fromkeys(_source(one, rebuilt) for one in own)),
        Method.of("Thin surveys", *_thin(dataset)),
    ]


def _is_used(recipe: Recipe | Join | Build, codes: set[str | None], dataset: Dataset) -> bool:
    """A lake condition has no file of the user's, and its column says how it was made."""
    if not isinstance(recipe, Build):
        return True
    return recipe.index != LAKE_CONDITION and (recipe.name in codes or recipe.name not in dataset.table)


def _series(dataset: Dataset, kind: Counts, lineage: Lineage) -> Method:
    """How a survey's series was made is in the survey's own paragraph."""
    info, column = dataset.info, getattr(dataset, kind)
    age, lag = info.recruit_age, info.spawner_lag
    described = column.description
    if lineage.plan and kind in lineage.counted:
        described = f"They are {_fish(lineage.plan.parts[kind])}." * (not info.all_ages)
    said = f"{column.name} {described}".casefold().replace("-", " ")
    if kind == "spawners":
        timing = f"They are counted {wording.counted(lag or 0, 'year')} before hatching." * (
            bool(lag) and "before" not in said
        )
    elif age is None:
        timing = "Their age is not recorded." * ("their age" not in said)
    else:
        timing = f"They are counted at age {age}." * (f"age {age}" not in said)
    basis = f"Basis: {basis_text(dataset).lower()}." * (kind == "recruits")
    title = "Catch" if info.all_ages else in_terms_of(dataset, kind.capitalize())
    return Method.of(title, f"{column.label}.", described, timing * (not info.all_ages), basis)


def _predictor(dataset: Dataset, code: str) -> str:
    column = dataset.column(code)
    return f"{column.label}: {column.description.rstrip('.')}." if column.description else f"{column.label}."


def _survey(plan: Plan, lineage: Lineage) -> Method:
    sources = lineage.surveyed
    latest = sources[-1].recipe
    assert isinstance(latest, Build)
    files = wording.listed(dict.fromkeys(one.name for one in sources), most=6)
    months = wording.listed(wording.MONTHS[month - 1] for month in plan.months)
    settings = dict(latest.settings)
    mean = _MEANS[settings.pop("estimator", "mean")]
    return Method.of(
        "Survey",
        f"The survey's value for a year is {mean} of the catch per effort in the tows or sets of {files}.",
        "Those that caught none of the species are kept.",
        f"Only tows in {months} are used." if months else "No month is left out." * (not latest.where),
        *_index_reading(sources[-1], latest),
        *KINDS[latest.index].in_words(settings),
    )


def _fish(part: Part) -> str:
    if part.column:
        labels = f"{part.labels[:-2]} or more" if part.labels.endswith("..") else _any_of(part.labels)
        return f"the fish with {labels} in the column “{part.column}”"
    lengths = [f"{word} {mm} mm" for word, mm in (("from", part.min_length), ("under", part.max_length)) if mm]
    return f"the fish {' to '.join(lengths)}" if lengths else "all the fish"


def _rebuilt(dataset: Dataset, sources: Sequence[StoredSource]) -> set[str]:
    """Which of the recruits and the spawners come from records, whatever an earlier table gave."""
    roles, at_age = dataset.info.roles, dataset.info.at_age
    built = {one.recipe.name for one in sources if isinstance(one.recipe, Build)}
    found = {kind for kind in ("recruits", "spawners") if getattr(roles, kind) in built}
    return found | ({"recruits"} if at_age and at_age.recruits else set())


def _source(source: StoredSource, rebuilt: Collection[str]) -> str:
    recipe = source.recipe
    file = source.name + f" (sheet “{recipe.sheet}”)" * bool(recipe.sheet)
    if isinstance(recipe, Build):
        return " ".join([f"{recipe.name} was built from {file}.", *_index_reading(source, recipe)])
    if isinstance(recipe, Join):
        names = wording.listed(f"“{name}”" for name in recipe.predictors or ()) or "More predictors"
        said = [f"{names} came from {file}.", *wording.lagged("values", recipe.lag)]
    else:
        spawners = " plus ".join(f"“{name}”" for name in recipe.stock or () if "spawners" not in rebuilt)
        said = [f"The table came from {file}.", *[f"Spawners are read from {spawners}."] * bool(spawners)]
        said += [] if "recruits" in rebuilt else _recruits_read(recipe)
    if recipe.repeated:
        said.append(f"The rows of one year were {'added up' if recipe.repeated == 'sum' else 'averaged'}.")
    said += ["A part that a year lacks counts as zero."] * (recipe.absent == "zero")
    return " ".join([*said, *_filters(recipe.where or {}), *_stand_ins(recipe.read_as)])


def _recruits_read(recipe: Recipe) -> list[str]:
    incomplete = f"Recruits from the {recipe.incomplete_from} year class on were set aside as incomplete."
    return [
        *[f"Recruits are read from “{recipe.recruits}”."] * bool(recipe.recruits),
        *wording.lagged("recruits", recipe.lag),
        *[incomplete] * bool(recipe.incomplete_from),
        *["Recruits that seemed incomplete or assumed were set aside."] * (recipe.doubtful == "leave-out"),
    ]


def _index_reading(source: StoredSource, recipe: Build) -> list[str]:
    columns = [f"{ROLES[role].word} from “{name}”" for role, name in recipe.columns.items() if name and role in ROLES]
    return [
        *_filters(recipe.where),
        *([f"It takes the {wording.listed(columns, most=99)}."] if columns else []),
        *(f"“{column}” is in {unit}." for column, unit in recipe.unit_of.items()),
        *([f"The list of all tows is {source.tows.name}."] if source.tows else []),
        *_stand_ins(recipe.read_as),
        *(["Each stratum is weighted by its area."] if recipe.columns.get("stratum") else []),
    ]


def _filters(where: Mapping[str, str]) -> list[str]:
    return [f"Only rows with {_any_of(values)} in “{column}” are used." for column, values in where.items()]


def _any_of(values: str) -> str:
    return wording.listed((value.strip() for value in values.split(",")), "or", most=99)


def _stand_ins(read_as: Mapping[str, float | None]) -> list[str]:
    return [f"“{text}” is read as {'missing' if value is None else f'{value:g}'}." for text, value in read_as.items()]


def _catch_at_age(dataset: Dataset) -> str:
    if AGES not in dataset.companions:
        return ""
    each = [
        f"{wording.ages(set(own['age']))}{f' in {survey!s}' if survey else ''}"
        for survey, own in dataset.companions[AGES].groupby("survey", sort=False)
    ]
    return f"There are counts at {wording.listed(each, most=6)}."


def _thin(dataset: Dataset) -> list[str]:
    thin = dataset.thin_surveys("spawners") | dataset.thin_surveys("recruits")
    said = [survey_text({year: lacking}) for year, lacking in sorted(thin.items())]
    return [*said, "Such counts are kept, and marked."] if said else []
