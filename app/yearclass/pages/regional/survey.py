"""How the targets move with the survey error that is assumed. The Drivers page shows it too."""

from collections.abc import Mapping, Sequence

from dash import html
from dash.development.base_component import Component

from recruitment_core import Dataset, SpawnerTarget
from recruitment_core.models.target.estimate import TargetSettings
from yearclass.analyses import jobs
from yearclass.analyses.target import targets_by_cv
from yearclass.components import text
from yearclass.findings.origin import marked
from yearclass.findings.target import by_cv_table, survey_sentence

REMEDY = "“Survey error” below shows what that changes. Set your own under Analyst's settings."


def survey_error(
    dataset: Dataset, stocks: Mapping[str, TargetSettings], peaks: Sequence[SpawnerTarget]
) -> list[Component]:
    if not peaks:
        return [html.P("No target can be fitted, so survey error plays no part.")]
    tried = jobs.result("Trying other survey errors", targets_by_cv, dataset, stocks)
    meaning = "A CV of 0.3 means that the data typically miss the true number by 30%."
    said = [meaning, survey_sentence(peaks, "Here")]
    if not any(tried.values()):
        return [text.points(said)]
    lead = "The table shows how the spawners at the peak, and their 95% interval, move with a better or worse survey."
    table = by_cv_table(dataset, tried)
    return [text.points([*said, *marked(dataset, [lead])]), text.table(table, "The peak under other survey errors")]
