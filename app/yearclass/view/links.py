"""Read a view from a link. Whatever the link holds, the result is a usable view and a list of what was ignored."""

from collections.abc import Mapping
from urllib.parse import parse_qsl

from recruitment_core import Dataset, DatasetInfo, YearclassError, load_dataset
from recruitment_core.common import wording
from recruitment_core.data.datasets import store
from recruitment_core.data.datasets.dataset import with_info
from recruitment_core.data.datasets.public import catalogue
from recruitment_core.data.tables.cells import quoted
from yearclass.view.options import OPTIONS
from yearclass.view.state import View
from yearclass.view.values import split_list

DEFAULT_DATASET = "michigan-alewife"

_KEYS = ("data", "unit", "predictors", "from", "to", "without", "model", "version", "checksum", *OPTIONS)


def parse_query(search: str | None) -> dict[str, str]:
    return dict(parse_qsl((search or "").removeprefix("?"), keep_blank_values=True))


def read_view(parameters: Mapping[str, str], dataset: Dataset | None = None) -> tuple[View, list[str]]:
    """A `dataset` takes the place of the link's, and need not be stored."""
    problems: list[str] = []
    # Mail programs add utm_ parameters to links that pass through them.
    if unknown := [quoted(key) for key in parameters if key not in _KEYS and not key.startswith("utm_")]:
        problems.append(f"Ignored {wording.listed(unknown, most=5)} in the link: no setting has that name.")
    missing, given = None, parameters
    try:
        dataset = dataset or load_dataset(parameters.get("data", DEFAULT_DATASET))
    except YearclassError as fault:
        known = store.versions(parameters["data"]) or parameters["data"] in catalogue().datasets
        dataset = load_dataset(DEFAULT_DATASET)
        problems.append(
            f"The link's data set, {quoted(parameters['data'])}, is not available here, so this page shows "
            f"{dataset.info.lake} {wording.mid_sentence(dataset.info.species)}. "
            + (str(fault) if known else "Choose another above.")
        )
        missing, parameters = parameters["data"], {}
    dataset, version = _version(dataset, parameters, problems)

    predictors = dataset.info.roles.predictors
    if "predictors" in parameters:
        predictors = _predictors(dataset, parameters["predictors"], problems)
    model = _predictors(dataset, parameters["model"], []) if "model" in parameters else None
    if model is not None and (len(model) < len(set(split_list(parameters["model"]))) or set(model) - set(predictors)):
        problems.append("The link's model uses a predictor that is not chosen, so all models are averaged instead.")
        model = None
    first, last = (_bound(dataset, parameters.get(key), problems) for key in ("from", "to"))
    if first is not None and last is not None and first > last:
        problems.append(f"The first year, {first}, came after the last, {last}, so they were swapped.")
        first, last = last, first
    unit = _unit(dataset, parameters.get("unit"), problems)
    leave_out = _years(dataset, split_list(parameters.get("without", "")), problems)
    options = _options(given, problems)
    view = View(
        dataset=dataset,
        predictors=predictors,
        unit=unit,
        first_year=first,
        last_year=last,
        leave_out=leave_out,
        model=model,
        options=options if missing is None else portable(options),
        version=version,
        missing=missing,
    )
    return view, problems


def opening_page(info: DatasetInfo) -> str:
    """The page that has most to say of a data set's predictors."""
    return "/drivers" if info.roles.spawners else "/forecast" if info.forecast else "/change"


def portable(parameters: Mapping[str, str]) -> dict[str, str]:
    """The parameters that still make sense on another data set."""
    return {key: text for key, text in parameters.items() if key in OPTIONS and OPTIONS[key].portable}


def linked_version(parameters: Mapping[str, str]) -> int | None:
    """The earlier version that a link was made on, if its data set has changed since and that version is kept."""
    dataset_id, checksum = parameters.get("data", ""), parameters.get("checksum")
    version = store.version_with(dataset_id, checksum) if checksum else None
    return version.number if version and version != store.versions(dataset_id)[-1] else None


def _version(latest: Dataset, parameters: Mapping[str, str], problems: list[str]) -> tuple[Dataset, int | None]:
    dataset, number = latest, None
    if "version" in parameters:
        saved = {str(version.number): version for version in store.versions(latest.id)}
        try:
            chosen = saved[parameters["version"]]
            dataset, number = chosen.load(), chosen.number
        except (KeyError, YearclassError):
            problems.append(f"These data have no version {quoted(parameters['version'])}, so this is the latest.")
    checksum = parameters.get("checksum", "")
    if not (dataset.checksum.startswith(checksum) or _same_but_for_comment(dataset, checksum)):
        problems.append(
            "These data have changed since this link was made, so the results may differ from those seen then."
        )
    return dataset, number


def _same_but_for_comment(dataset: Dataset, checksum: str) -> bool:
    """A comment is often written after the views for a meeting were pinned, and changes none of their results."""
    if (version := store.version_with(dataset.id, checksum)) is None:
        return False
    return with_info(version.load(), comments=dataset.info.comments).checksum == dataset.checksum


def _predictors(dataset: Dataset, text: str, problems: list[str]) -> tuple[str, ...]:
    chosen: set[str] = set()
    unknown = []
    for name in split_list(text):
        try:
            chosen.update(dataset.find_predictors([name]))
        except YearclassError:
            unknown.append(quoted(name))
    if unknown:
        problems.append(f"Ignored {wording.listed(unknown, most=5)} in the link: these data have no such predictor.")
    return tuple(code for code in dataset.predictors if code in chosen)


def _unit(dataset: Dataset, unit: str | None, problems: list[str]) -> str | None:
    default = dataset.units[0] if dataset.units else None
    if unit is None or unit in dataset.units:
        return unit or default
    shown = f", so this page shows {default}" if default else ""
    problems.append(f"These data have no spatial unit {quoted(unit)}{shown}.")
    return default


def _bound(dataset: Dataset, text: str | None, problems: list[str]) -> int | None:
    if not text:
        return None
    span = range(dataset.years[0], dataset.years[-1] + 1) if dataset.years else ()
    if text in map(str, span):
        return int(text)
    extent = f"run from {span[0]} to {span[-1]}" if span else "have no years"
    problems.append(f"Ignored the year {quoted(text)}: these data {extent}.")
    return None


def _years(dataset: Dataset, texts: tuple[str, ...], problems: list[str]) -> tuple[int, ...]:
    known = {str(year): year for year in dataset.years}
    if unknown := [quoted(text) for text in texts if text.strip() not in known]:
        problems.append(f"Could not leave out {wording.listed(unknown, most=5)}: these data have no such year class.")
    return tuple(sorted({known[text.strip()] for text in texts if text.strip() in known}))


def _options(parameters: Mapping[str, str], problems: list[str]) -> dict[str, str]:
    valid = {}
    for key in (key for key in OPTIONS if key in parameters):
        try:
            value = OPTIONS[key].parse(parameters[key])
        except ValueError as error:
            problems.append(f"Ignored {quoted(parameters[key])} for {key}: it must be {error}.")
        else:
            valid[key] = value if value == parameters[key].lower() else parameters[key]
    return valid
