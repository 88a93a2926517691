"""Where numbers came from, in the words that go on every page and chart."""

import re
from collections.abc import Sequence
from datetime import date

from recruitment_core import Dataset
from recruitment_core.common import wording
from recruitment_core.data.datasets.dataset import CATCH_SE, YEAR_COUNTED
from recruitment_core.data.datasets.listing import Listed
from recruitment_core.data.datasets.objectives import Counts
from recruitment_core.data.tables.vocabulary import counts_eggs
from recruitment_core.models.shared.record import Record
from recruitment_core.models.shared.sample import Sample
from yearclass.findings.table import Heading, Table

SIMULATED = "Simulated data, not a survey result"

NEEDS_YOUNG = "needs year classes, and these data are the catch of all ages together."

_REPORTING_YEARS = 2
_ASSESSED = {
    "observed": "assessed",
    "surveyed": "assessed",
    "survey error": "assessment error",
    "a survey": "an assessment",
    "worse survey": "worse assessment",
    "counted in": "estimated for",
    "counts used": "estimates used",
}
_ALL_AGES = {"year classes": "years", "year class": "year", "recruitment": "abundance", "recruits": "catches"}
_OF_A_YEAR = r"“[^”]*”|(?<=\d{4} )year class"
_EGGS = {"a spawner": "an egg", "spawner": "egg"}


def basis_text(dataset: Dataset) -> str:
    names = {"simulated": SIMULATED, "assessment": "Assessment estimates"}
    return names.get(Record(dataset).basis or "", "Observed data")


def in_terms_of(dataset: Dataset, text: str) -> str:
    """Our words for a survey of spawners, changed to suit eggs, an assessment or a catch of all ages.

    The user's names stay as they are.
    """
    of_eggs = any(map(counts_eggs, (dataset.info.roles.spawners or "", dataset.spawners.name)))
    terms = (_EGGS if of_eggs else {}) | (_ASSESSED if dataset.info.basis == "assessment" else {})
    terms |= _ALL_AGES if dataset.info.all_ages else {}
    if not terms:
        return text
    names = [*(dataset.column(code).name for code in dataset.predictors), *dataset.units]
    theirs = "|".join(["“[^”]*”", *(re.escape(name) for name in names if any(term in name.lower() for term in terms))])

    def changed(found: re.Match[str]) -> str:
        word = terms[found[1].lower()] if found[1] else found[0]
        return wording.capitalised(word) if found[0][0].isupper() else word

    said: str = text
    if dataset.info.all_ages:  # "the 2020 year class" is a catch, where "43 year classes" are years
        said = re.sub(_OF_A_YEAR, lambda found: "catch" if found[0] == "year class" else found[0], text)
    return type(text)(re.sub(rf"{theirs}|\b({'|'.join(terms)})", changed, said, flags=re.IGNORECASE))


def year_title(dataset: Dataset) -> str:
    """Of the axis or the column that has each row's year."""
    return YEAR_COUNTED if dataset.info.all_ages else "Year class"


def shown_codes(dataset: Dataset) -> dict[str, str]:
    """What to call the stored columns whose codes would mislead. A catch of all ages is stored as recruits are."""
    roles = dataset.info.roles
    names = {roles.year: year_title(dataset), roles.recruits: "Catch", roles.recruits_se: CATCH_SE}
    return {code: name for code, name in names.items() if code and dataset.info.all_ages and name not in dataset.table}


def stock_name(dataset: Dataset | Listed, unit: str | None = None) -> str:
    """As in "Lake Superior lake trout, MI3"."""
    name = f"{dataset.info.lake} {wording.mid_sentence(dataset.info.species)}".strip() or dataset.id
    return ", ".join(filter(None, [name, unit or dataset.info.title]))


def source_line(sample: Sample) -> str:
    """The stock, its years, n and the source."""
    return credit(sample.dataset, sample.years.tolist(), sample.n, sample.selection.unit, sample.selection.leave_out)


def series_credit(record: Record, years: Sequence[int]) -> str:
    """For a chart of one series, which may run past the years that a model fits."""
    return credit(record.dataset, years, len(years), record.selection.unit, record.selection.leave_out)


def credit(dataset: Dataset, years: Sequence[int], n: int, unit: str | None = None, without: Sequence[int] = ()) -> str:
    span = f", {wording.extent(years)}" if years else ""
    if without:
        span += f" without {wording.spans(without)}"
    line = f"{stock_name(dataset, unit)}{span}, n\u00a0=\u00a0{n:,}."
    if dataset.info.source not in ("", stock_name(dataset)):
        line += f" Data: {dataset.info.source.rstrip('.')}."
    return f"{SIMULATED}. {line}" if dataset.info.origin == "simulated" else line


def marked(dataset: Dataset, sentences: list[str]) -> list[str]:
    """Make each sentence about simulated data say so, since it may be quoted alone."""
    said = [in_terms_of(dataset, sentence) for sentence in sentences]
    return said if dataset.info.origin == "observed" else [with_mark(one, "simulated data") for one in said]


def with_mark(sentence: str, mark: str) -> str:
    """A `Vital` stays one."""
    return type(sentence)(f"{sentence.removesuffix('.')} ({mark}).")


def data_end(record: Record) -> str:
    """For data too old to be taken for today's. It is empty while a newer count could not yet have been reported."""
    year = record.last_count
    is_old = record.basis != "simulated" and date.today().year > year + _REPORTING_YEARS
    return in_terms_of(record.dataset, f"The counts used end in {year}, so this is not a picture of today.") * is_old


def reference_text(record: Record, kind: Counts) -> str:
    """The years that "weak" and "low" come from. Empty unless they are fixed."""
    period = record.dataset.info.reference_period
    return wording.extent(period) if period and record.reference(kind) is not None else ""


def origin_line(sample: Sample) -> str:
    """The line under a finding: what kind of data, from where, and how much."""
    info = sample.dataset.info
    source = f" from {info.source.rstrip('.')}" if info.source else ""
    years = f", {sample.years.min()}–{sample.years.max()}" if len(sample.years) else ""
    kilotonnes = " (1 kt = 1,000 tonnes)" if sample.dataset.recruits.unit == "kt" else ""
    area = f" ({info.title})" if info.title else ""
    return f"{basis_text(sample.dataset)}{source}{area}: {sample.size}{years}{kilotonnes}."


def columns_table(dataset: Dataset) -> Table:
    """What each column is."""
    roles = dataset.info.roles
    expectations = {"positive": "More recruits when higher", "negative": "Fewer recruits when higher", None: ""}
    columns = {
        roles.recruits: dataset.recruits,
        **({roles.spawners: dataset.spawners} if roles.spawners else {}),
        **{code: dataset.column(code) for code in dataset.predictors},
        **{
            code: column.model_copy(update={"name": f"{column.name} (monthly)"})
            for code, column in dataset.info.series.items()
        },
    }
    return Table(
        [Heading(text, numeric=False) for text in ("Name", "Code", "Unit", "Expected link", "Meaning")],
        [
            [
                column.name,
                shown_codes(dataset).get(code, code),
                column.unit,
                in_terms_of(dataset, expectations[column.expected_sign]),
                f"{column.description} {column.caveat}".strip(),
            ]
            for code, column in columns.items()
        ],
    )
