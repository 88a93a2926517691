"""How well a stock's ages and surveys agree on its year classes."""

from recruitment_core.common import wording
from recruitment_core.data.indices.strength.agreement import Agreement
from yearclass.findings.table import Heading, Table


def agreement_table(agreed: Agreement) -> Table:
    """A row for each survey's successive ages, then one for each pair of surveys."""
    pairs, rows = agreed.table.assign(said=agreed.table["correlation"].map(wording.decimal)), []
    for survey, own in pairs[pairs["kind"] == "ages"].groupby("survey", sort=False):
        each = (f"{one['age']} and {one['other_age']}: {one['said']}" for one in own.to_dict("records"))
        rows.append([f"Ages in {survey!s}" if survey else "Ages", "; ".join(each)])
    for survey, own in pairs[pairs["kind"] == "surveys"].groupby("survey", sort=False):
        each = (f"{one['other_survey']}: {one['said']}" for one in own.to_dict("records"))
        rows.append([f"{survey!s} against the other surveys", "; ".join(each)])
    about = "1 if two counts rise and fall together from one year class to the next, and 0 if they are unrelated."
    return Table([Heading("Compared", numeric=False), Heading("Correlation", about, numeric=False)], rows)
