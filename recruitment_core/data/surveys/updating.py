"""Bring a survey's stored stock up to date. Whatever else the user has given it is kept."""

from dataclasses import dataclass, replace
from typing import Any

from recruitment_core.data.datasets.dataset import AGE_KEY, AGES, AtAge, Dataset, is_by_strength, with_info
from recruitment_core.data.datasets.objectives import Counts
from recruitment_core.data.importing import at_age
from recruitment_core.data.importing.building import BuiltSeries, draft_build
from recruitment_core.data.importing.draft import Draft
from recruitment_core.data.importing.placing import with_thin
from recruitment_core.data.importing.recipes import Build
from recruitment_core.data.importing.saving import Stored
from recruitment_core.data.importing.update import fill_new_years
from recruitment_core.data.surveys.series import OfSpecies
from recruitment_core.data.surveys.stocks import CODES, Shared


@dataclass(frozen=True, eq=False)
class Update:
    """What the survey's records give for a species `now`, and gave `before` the newer file, if they had it then.

    Only the values whose records changed are replaced, unless the fish are chosen anew or it is to `recompute` all.
    """

    stored: Stored
    now: OfSpecies
    shared: Shared
    before: OfSpecies | None
    was: Shared
    recompute: bool

    def draft(self) -> Draft:
        old, notes = self.stored.dataset, list[str]()
        dataset = with_info(old, **self.shared.placing) if self._is_anew else old
        for fish, series in self.now.series.items():
            if fish == "recruits" and is_by_strength(old):  # their values follow the counts at age
                dataset = with_thin(dataset, series.index.thin, self.shared.years, of=fish)
            elif (held := getattr(old.info.roles, fish)) not in (None, CODES[fish]):
                notes.append(f"The {fish} no longer come from the survey, so they were left as they are.")
            elif (held or not series.fault) and series.index.table["value"].notna().any():
                step = self._with_series(dataset, fish)
                dataset, notes = step.dataset, [*notes, *step.notes]
        if self._is_anew:
            dataset = replace(dataset, table=dataset.table.dropna(how="all", subset=list(dataset.keyed())))
        dataset = self._with_counts(dataset)
        dataset = fill_new_years(old, dataset, self.stored.sources, notes) if is_by_strength(old) else dataset

        said = self.was.caveats(self.before, self.before.series) if self.before else ()
        ours = self.shared.caveats(self.now, [fish for fish in self.now.series if getattr(dataset.info.roles, fish)])
        details: dict[str, Any] = {"caveats": (*(one for one in old.info.caveats if one not in (*said, *ours)), *ours)}
        details |= {"source": self.shared.credit} if old.info.source == self.was.credit else {}
        details |= {"title": self.shared.plan.title} if old.info.title == self.was.plan.title else {}
        notes[:0] = [one for one in ours if one not in said]
        return Draft(with_info(dataset, **details), tuple(self.stored.sources), tuple(dict.fromkeys(notes)))

    @property
    def _is_anew(self) -> bool:
        """A stock that was restored or recovered may still follow an earlier plan."""
        info, plan = self.stored.dataset.info, self.shared.plan
        lag = plan.spawner_lag if info.roles.spawners != CODES["spawners"] else info.spawner_lag
        is_ours = info.roles.recruits == CODES["recruits"] and not is_by_strength(self.stored.dataset)
        is_moved = is_ours and any(getattr(info, key) != value for key, value in self.shared.placing.items())
        return self.was.plan.parts != plan.parts or is_moved or (lag != plan.spawner_lag and bool(plan.spawners_from))

    def _with_series(self, dataset: Dataset, fish: Counts) -> Draft:
        code, lag, column, before = CODES[fish], self.shared.plan.lag(fish), self.shared.column(self.now, fish), None
        if self._is_anew or code not in dataset.table:
            dataset = with_info(dataset, columns=dataset.info.columns | {code: column})
        elif self.before:
            # A stock that missed an update, as a deleted one does, has yet to get the later years.
            index, last = (
                self.before.series[fish].index,
                dataset.keyed()[code].dropna().index.get_level_values(-1).max(),
            )
            before = replace(index, table=index.table[index.table["year"] - lag <= last])
        unit = dataset.column(code).unit if self.shared.measure == self.was.measure else self.shared.measure
        recipe = Build(index="trawl", name=code, unit=unit, part=fish, lag=lag)
        series = BuiltSeries(self.now.series[fish].index, (), recipe, (), before, column)
        return draft_build(dataset, self.stored.sources, series, recompute=self.recompute)

    def _with_counts(self, dataset: Dataset) -> Dataset:
        """Other surveys' counts, those of other years and those whose records have not changed stay as they are."""
        old, described, counts = dataset.companions.get(AGES), dataset.info.at_age, self.now.at_age
        if counts is None and (old is None or not self._is_anew):
            return dataset
        if old is not None and described:
            others = old[(old["survey"] != "") | ~old["year"].isin(self.shared.years)]
            earlier = self.before.at_age if self.before and not (self._is_anew or self.recompute) else None
            if counts is None:
                counts, described = others, AtAge(unit=described.unit)
            else:
                unchanged = old[:0] if earlier is None else old.merge(counts.merge(earlier)[AGE_KEY])
                counts = at_age.overlaid(at_age.overlaid(others, counts), unchanged)
        companions = {name: table for name, table in dataset.companions.items() if name != AGES}
        if counts is None or counts.empty:
            return replace(with_info(dataset, at_age=None), companions=companions)
        described = described or AtAge(unit=self.shared.measure, recruits="count")
        if described.recruits == "strength":
            return at_age.holding(dataset, counts, described)[0]
        return replace(with_info(dataset, at_age=described), companions={**companions, AGES: counts})


def plus_group(dataset: Dataset) -> list[int]:
    """Any that the survey gave it. It is kept, though another has become the commoner."""
    counts = dataset.companions.get(AGES)
    return [] if counts is None else counts.loc[(counts["survey"] == "") & (counts["plus"] == 1), "age"].tolist()[:1]
