"""yearclass datasets"""

from recruitment_core import list_datasets
from yearclass.cli.output import AsJson, print_json, print_table
from yearclass.findings.table import Heading, Table


def datasets(as_json: AsJson = False) -> None:
    """List the data sets."""
    found = list_datasets()
    records = [
        {
            "id": dataset.id,
            "lake": dataset.info.lake,
            "species": dataset.info.species,
            "origin": dataset.info.origin,
        }
        for dataset in found
    ]
    if as_json:
        print_json(records)
        return
    rows = [
        [
            *record.values(),
            f"{dataset.years[0]}–{dataset.years[-1]}" if dataset.years else "",
            ", ".join(dataset.info.roles.predictors),
        ]
        for record, dataset in zip(records, found, strict=True)
    ]
    headings = ("Id", "Lake", "Species", "Origin", "Year classes", "Predictors")
    print_table(Table([Heading(text, numeric=False) for text in headings], rows))
