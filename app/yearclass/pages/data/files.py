"""The files that the Data page offers."""

import codecs
from functools import partial

from recruitment_core import YearclassError
from recruitment_core.data.datasets.csv_text import csv_text
from recruitment_core.data.datasets.dataset import AGES
from recruitment_core.data.indices.kinds import KINDS
from yearclass.findings.data import with_flags
from yearclass.findings.origin import shown_codes
from yearclass.view.state import View

_TEMPLATE = """\
Fill in one row for each year class. Leave a missing value blank. Rename or add predictors as you need.
Spawners are the parents of that year class. For several areas add a column called Area.

Year class,Spawners (your unit),Recruits (your unit),First predictor (its unit),Second predictor (its unit)
"""


def table_csv(view: View) -> tuple[str, bytes]:
    """The table, in a form that can be imported again."""
    dataset = view.dataset
    table = with_flags(dataset, dataset.table.rename(columns=_plain_names(view)))
    return f"{_name(view)}.csv", csv_text(table).encode("utf-8-sig")


def ages_csv(view: View) -> tuple[str, bytes]:
    if AGES not in view.dataset.companions:
        raise YearclassError(f"{view.dataset.id} has no catch at age. Add it under “Build from survey records”.")
    return f"{_name(view)}-catch-at-age.csv", csv_text(view.dataset.companions[AGES]).encode("utf-8-sig")


def template_csv(view: View) -> tuple[str, bytes]:
    return "yearclass-template.csv", _TEMPLATE.encode("utf-8-sig")


def _records_template(kind: str, view: View) -> tuple[str, bytes]:
    return f"{kind}-template.csv", codecs.BOM_UTF8 + KINDS[kind].example()


RECORD_TEMPLATES = {f"{kind}-template.csv": partial(_records_template, kind) for kind in KINDS}


def _name(view: View) -> str:
    name = view.dataset.id if view.dataset.info.origin == "observed" else f"SIMULATED-{view.dataset.id}"
    return name if view.version is None else f"{name}-version-{view.version}"


def _plain_names(view: View) -> dict[str, str]:
    """Names that say what each column is, so that the file is read back with no options and no lag."""
    dataset, roles = view.dataset, view.dataset.info.roles
    names = {
        roles.year: "Year class",
        roles.unit: "Spatial unit",
        roles.recruits: dataset.recruits.titled("Recruits"),
        roles.spawners: dataset.spawners.titled("Spawners"),
        roles.recruits_se: "Recruits SE",
        roles.spawners_se: "Spawners SE",
    }
    if shown := shown_codes(dataset):
        names = {code: shown.get(code or "", name) for code, name in names.items()}
        names[roles.recruits] = dataset.recruits.label
    return {code: name for code, name in names.items() if code and name not in dataset.predictors}
