"""yearclass status and objective"""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Annotated

import typer

from recruitment_core import YearclassError
from recruitment_core.data.datasets.objectives import Counts
from recruitment_core.data.importing.objectives import Amended
from recruitment_core.data.importing.saving import open_stored
from recruitment_core.models.limit.estimate import LimitSettings, estimate
from recruitment_core.models.shared.issued import issued_forecasts
from recruitment_core.models.shared.wild import wild_share
from recruitment_core.models.status import stock
from recruitment_core.models.status.counted import Counted
from recruitment_core.models.status.standings import then_and_now
from yearclass.cli.data import open_data
from yearclass.cli.datasets import DatasetId
from yearclass.cli.options import AsJson, SeriesOptions, parsed, spread, year_span
from yearclass.cli.output import fitted_json, print_json, print_notes
from yearclass.cli.target import SurveyCv, limit_json
from yearclass.findings import limit as limits
from yearclass.findings import overview as findings
from yearclass.findings.fishery import wild_tile
from yearclass.findings.objectives import comment_sentence, objective_sentences
from yearclass.findings.origin import data_end, in_terms_of, marked, series_credit
from yearclass.findings.since import since_finding
from yearclass.findings.thin import qualified, reason
from yearclass.view.options import SURVEY_CV


@spread
def status(given: SeriesOptions, survey_cv: SurveyCv = "") -> None:
    """Give the newest year class and spawners, and where the stock stands against its objectives and its limit."""
    dataset, _, reading_notes = open_data(given, [], needs_young=False)
    cvs = parsed(SURVEY_CV, survey_cv)
    found = stock.status(dataset, given.selection, cvs)
    comment = found.comment
    errors = (f"For {kind}, the range is {findings.error_text(one)}." for kind, one in found.series.items())
    doubts, limit = [data_end(found.record), *found.notes, *errors], None
    if dataset.info.roles.spawners:
        try:
            limit = estimate(dataset, LimitSettings(found.record.selection, cvs))
            doubts += [note for note in limit.notes if note.severity != "routine"]
        except YearclassError as refusal:
            doubts.append(f"There is no limit. {refusal}")
    notes = [*(in_terms_of(dataset, doubt) for doubt in doubts if doubt), *reading_notes]
    finding, years = findings.status_finding(found), found.series["recruits"].years
    wild = wild_share(found.record)
    if given.as_json:
        newest = {kind: _newest_json(series) for kind, series in found.series.items()}
        thin = sorted({year for series in found.series.values() for year in series.thin_in(series.years)})
        print_json(
            fitted_json(dataset, len(years), years)
            | {"finding": finding, "recruits": newest["recruits"], "spawners": newest.get("spawners")}
            | {
                "objectives": [
                    asdict(one) | {"thin": list(found.series[one.of].thin_in(one.years))} for one in found.objectives
                ],
                "limit": limit_json(limit),
                "wild_share": wild and {"years": wild.shares.index.tolist(), "shares": wild.shares.tolist()},
            }
            | {"issued": [asdict(one) | {"date": str(one.date)} for one in issued_forecasts(found.record)]}
            | {"reference_period": dataset.info.reference_period, "thin_surveys": thin}
            | {"comment": comment and comment.model_dump(mode="json", exclude={"unit"}), "notes": notes}
        )
    else:
        standing = (
            [
                qualified(limits.standing_sentence(limit), limits.thin_spawners(limit)),
                limits.share_sentence(limit),
                limits.level_sentence(limit),
            ]
            if limit
            else []
        )
        paragraphs: list[Sequence[str]] = [
            [series_credit(found.record, years)],
            finding,
            findings.value_sentences(found),
            since_finding(found, [] if any(cvs) else then_and_now(found, limit)),
            objective_sentences(found),
            marked(dataset, [wild_tile(wild).standing]) if wild else [],
            marked(dataset, list(filter(None, standing))),
            [comment_sentence(comment)] if comment else [],
        ]
        print("\n\n".join("\n".join(lines) for lines in paragraphs if lines))
    print_notes(notes)


def _newest_json(series: Counted) -> dict[str, object]:
    thin = findings.newest_thin(series)
    return asdict(series.newest) | {"thin": reason(thin) if thin else None}


def objective(
    dataset_id: DatasetId,
    name: Annotated[str | None, typer.Option(metavar="TEXT", help="One of the same name is replaced.")] = None,
    of: Annotated[Counts | None, typer.Option(help="What it is on.")] = None,
    at_least: Annotated[float | None, typer.Option(metavar="X", help="The threshold, in the data's unit.")] = None,
    years: Annotated[
        int | None, typer.Option(metavar="N", help="Judge the mean of this many years; by default 1.")
    ] = None,
    source: Annotated[str | None, typer.Option(metavar="TEXT", help="Who set it, and where.")] = None,
    only_unit: Annotated[
        str | None, typer.Option(metavar="NAME", help="One spatial unit. By default an objective is for each.")
    ] = None,
    remove: Annotated[bool, typer.Option("--remove", help="Take away the objective of that name.")] = False,
    reference: Annotated[
        str | None, typer.Option(metavar="FIRST-LAST", help='Fix the years that weak and low come from; "" for all.')
    ] = None,
    comment: Annotated[str | None, typer.Option(metavar="TEXT", help='A comment, dated today; "" for none.')] = None,
    as_json: AsJson = False,
) -> None:
    """Store or remove one of a stock's objectives, or else its reference period or its comment."""
    stored, terms = open_stored(dataset_id), (of, at_least, years, source)
    if sum(one is not None for one in (name, reference, comment)) != 1:
        raise YearclassError(
            "Give one of --name, --reference and --comment. To see the objectives, run yearclass status."
        )
    if (name is None or remove) and any(term is not None for term in terms):
        raise YearclassError("--of, --at-least, --years and --source set an objective. Give them with --name alone.")
    if (name is None and remove) or (reference is not None and only_unit):
        raise YearclassError(
            '--remove goes with --name, and a reference period is for all units. To clear one, give "".'
        )
    amended = Amended(stored.dataset)
    if comment is not None:
        amended = amended.with_comment(comment, only_unit)
    elif name is None:
        amended = amended.with_reference_period(_period(reference) if reference else None)
    elif remove:
        amended = amended.without_objective(name, only_unit)
    elif of is None or at_least is None:
        raise YearclassError("An objective needs --of recruits or --of spawners, and --at-least. Give both.")
    else:
        span, same = 1 if years is None else years, (name, only_unit)
        amended = amended.with_objective(
            name, of, at_least, years=span, source=source or "", unit=only_unit, replacing=same
        )
    proposal = amended.proposal(stored)
    saved = proposal.save()
    if as_json:
        print_json({"id": saved.id, "changes": [] if saved is stored.dataset else [f"{proposal.summary}."]})
    elif saved is stored.dataset:
        print("Nothing changed, so no new version was saved.")
    else:
        print(f"{proposal.summary}. Saved as {saved.id}.")


def _period(text: str) -> tuple[int, int]:
    first, last = year_span(text, "--reference")
    if first is None or last is None:
        raise YearclassError(f"--reference cannot be {text!r}. Give the first and last year, as in 1970-1998.")
    return first, last
