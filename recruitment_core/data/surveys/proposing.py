"""Propose a survey's stocks from its first file, or their update from a newer one, and save all of them or none."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from recruitment_core.common.errors import Question, YearclassError
from recruitment_core.common.notes import Note
from recruitment_core.data.datasets import store
from recruitment_core.data.datasets.commits import ABSENT, commit, digest
from recruitment_core.data.datasets.dataset import Dataset
from recruitment_core.data.importing import likeness, saving
from recruitment_core.data.importing.credit import files_credited
from recruitment_core.data.importing.rebuilding import NewerFile, for_newer, stored_tows
from recruitment_core.data.importing.recipes import Source
from recruitment_core.data.records.columns import records_table
from recruitment_core.data.records.magnitudes import years_in_another_measure
from recruitment_core.data.surveys import reading, species, stocks
from recruitment_core.data.surveys.losses import check_absences, check_columns, check_replaced
from recruitment_core.data.surveys.recipe import Plan, SurveyRecipe
from recruitment_core.data.surveys.series import OfSpecies, SurveySeries
from recruitment_core.data.surveys.stored import Survey, SurveyPlace, new_survey_version, survey_ids
from recruitment_core.data.surveys.updating import Update, plus_group
from recruitment_core.data.tables.source import SourceFile

MOST_STOCKS = 200
_REPLANNED = Plan.model_fields.keys() - {"lake"}


@dataclass(frozen=True, eq=False)
class SurveyStock:
    """`species` is as the records write it. The proposal's notes are about this species alone."""

    id: str
    species: str
    proposal: saving.Proposal

    @property
    def dataset(self) -> Dataset:
        return self.proposal.draft.dataset


@dataclass(frozen=True, eq=False)
class SurveyProposal:
    """`left_out` says why each other species is no stock. `stored` is the survey that a newer file updates."""

    id: str
    plan: Plan
    sources: tuple[Source, ...]
    stocks: tuple[SurveyStock, ...]
    notes: tuple[str, ...]
    working: tuple[str, ...]
    account: tuple[str, ...]
    summary: str
    left_out: Mapping[str, str] = field(default_factory=dict)
    stored: Survey | None = None

    @cached_property
    def digest(self) -> str:
        return digest(*(one.proposal.digest.encode() for one in self.stocks))

    @property
    def changes_nothing(self) -> bool:
        is_same = self.stored is not None and self.stored.plan == self.plan
        return is_same and all(one.proposal.changes_nothing for one in self.stocks)

    def save(self, previewed: str | None = None) -> list[Dataset]:
        """`previewed` is the digest of the proposal that a page showed, which this one must match."""
        saving.check_previewed(self.digest, previewed)
        if not self.plan.lake.strip():
            raise Question("Which lake was surveyed?", "lake", "LAKE")
        if not self.stocks:
            raise YearclassError("No species is chosen, so there is nothing to save. Choose at least one.")
        if not self.changes_nothing:
            replaced = {one.id: one.proposal.stored.version for one in self.stocks if one.proposal.stored}
            seen = self.stored.stamp if self.stored else ABSENT
            changes = new_survey_version(self.id, self.plan, self.sources, self.summary, seen, replaced)
            for stock in (one for one in self.stocks if not one.proposal.changes_nothing):
                stamp = stock.proposal.stored.stamp if stock.proposal.stored else ABSENT
                changes.append(saving.new_version(stock.proposal.to_store, stock.proposal.draft, self.summary, stamp))
            commit(*changes)
        return [one.proposal.to_store for one in self.stocks]


class _Worked:
    """A survey's series from some files, and what its stocks share."""

    def __init__(self, survey_id: str, plan: Plan, files: Sequence[reading.Read]) -> None:
        rows, self._notes = reading.catches_of(files)
        self.latest, self.sources = files[-1], reading.needed(files)
        self.series = SurveySeries(rows, self.latest.recipe.settings, plan)
        self.names, self._id, self._plan = self.series.tally.names, survey_id, plan

    @property
    def notes(self) -> tuple[str, ...]:
        tally = self.series.tally
        lengths = years_in_another_measure(tally.rows) if any(p.cut_offs for p in self._plan.parts.values()) else []
        return tuple(dict.fromkeys([*self._notes, *lengths, *tally.notes]))

    @cached_property
    def shared(self) -> stocks.Shared:
        plan, recipe, tally = self._plan, self.latest.recipe, self.series.tally
        return stocks.Shared(
            survey_id=self._id,
            plan=plan,
            measure=plan.measure or stocks.plain_measure(self.latest.records.measure, recipe.columns.get("catch", "")),
            credit=files_credited(source.file.name for source in reversed(self.sources)),
            method=stocks.method_text(plan, recipe),
            all_ages=self.series.all_ages,
            years=tally.years.tolist(),
        )


def propose_survey(
    file: SourceFile,
    recipe: SurveyRecipe,
    *,
    tows: SourceFile | None = None,
    survey_id: str | None = None,
    species: Collection[str] | None = None,
) -> SurveyProposal:
    """A stock of each of the `species`, by default those whose young are caught often enough."""
    plan = recipe.plan
    plan.check()
    survey_id = _new_id(survey_id, plan)
    if species is not None and len(species) == 1:
        recipe = recipe.model_copy(update={"settings": {"only_species": min(species)} | recipe.settings})
    worked = _Worked(survey_id, plan, [reading.read(Source(file, recipe.reading, tows), plan, "first")])
    faults = {name: worked.series.fault(name) for name in worked.names}
    only = recipe.settings.get("only_species")
    if species is None and not only and all(faults.values()):
        reasons = [f"{name}: {fault}" for name, fault in faults.items()]
        raise YearclassError(
            f"No species has enough young to make a stock ({'; '.join(reasons[:3])}). Check what marks the young, or "
            "name the species that you want."
        )
    usual = [only] if only else [name for name, fault in faults.items() if not fault]
    chosen = _chosen(worked, usual if species is None else species)
    summary = f"Built from {file.name}"
    new = _new_stocks(worked, worked.series.of(chosen), summary)
    return SurveyProposal(
        survey_id,
        plan,
        tuple(worked.sources),
        new,
        worked.notes,
        (worked.latest.records.working,),
        worked.latest.records.account,
        summary,
        {name: fault or "it was not chosen" for name, fault in faults.items() if name not in chosen},
    )


def propose_newer(
    survey: Survey, newer: NewerFile, *, adding: Collection[str] = (), recompute: bool = False
) -> SurveyProposal:
    """Every stock of the survey, with any new ones for the species that it is `adding`.

    The newer file's answers may change the plan or the filters too, for every year. With "absent" as "zero", a species
    that it lacks was not caught, and with "lacking_tows" as "drop", stored tows that it lacks may go.
    """
    plan = Plan(**dict(survey.plan) | {key: one for key, one in newer.answers.items() if key in _REPLANNED})
    plan.check()
    stored = {one.id: saving.open_stored(one.id) for one in survey.stocks}
    earlier = [reading.read(source, survey.plan, "stored") for source in survey.sources]
    was = _Worked(survey.id, survey.plan, earlier)
    doubts, where = list[str](), newer.answers.get("where", {})
    if where or (plan.parts, plan.months) != (survey.plan.parts, survey.plan.months):
        earlier = [reading.read_again(one, plan, where, doubts) for one in earlier]
    latest = _read_newer(newer, earlier[-1], plan)
    own = {one.id: one.info.survey.species for one in survey.stocks if one.info.survey}
    rows = reading.catches_of(earlier)[0]
    if newer.answers.get("lacking_tows") != "drop":
        check_replaced(rows, latest.records)
    doubts += check_absences(rows, latest.records, list(own.values()), are_zeros=newer.answers.get("absent") == "zero")
    worked = _Worked(survey.id, plan, [*earlier, latest])

    now, then = (_known(one, own.values()) for one in (worked, was))
    added = [name for name in _chosen(worked, adding) if name not in now.values()]
    plus = {species.key_of(name): age for one, name in own.items() for age in plus_group(stored[one].dataset)}
    series = {one.name: one for one in worked.series.of([*dict.fromkeys(now.values()), *added], plus)}
    before = {one.name: one for one in was.series.of(list(dict.fromkeys(then.values())), plus)}
    summary, shared, updated = f"Updated from {newer.file.name}", worked.shared, []
    for dataset_id, name in own.items():
        if name not in now:
            doubts.append(Note(f"The records now have no {name} at all, so {dataset_id} was left as it is."))
            continue
        earlier_series = before.get(then.get(name, ""))
        draft = Update(stored[dataset_id], series[now[name]], shared, earlier_series, was.shared, recompute).draft()
        updated.append(SurveyStock(dataset_id, name, saving.propose(draft, stored[dataset_id], summary)))
    return SurveyProposal(
        survey.id,
        plan,
        tuple(worked.sources),
        (*updated, *_new_stocks(worked, [series[name] for name in added], summary)),
        (*doubts, *worked.notes),
        (latest.records.working,),
        latest.records.account,
        summary,
        stored=survey,
    )


def _read_newer(newer: NewerFile, last: reading.Read, plan: Plan) -> reading.Read:
    answers = {
        key: one for key, one in newer.answers.items() if key not in (*Plan.model_fields, "absent", "lacking_tows")
    }
    recipe = for_newer(replace(newer, answers=answers), last.source, last.recipe)
    check_columns(records_table(newer.file, recipe), records_table(last.source.file, last.recipe), recipe, plan)
    latest = reading.read(Source(newer.file, recipe, newer.tows or stored_tows(newer.file, last.source)), plan, "newer")
    if question := likeness.lost_unit(last.records, latest.records):
        raise question
    likeness.check_newer(newer.file, recipe, last.records, latest.records, "")
    return latest


def _known(worked: _Worked, names: Collection[str]) -> dict[str, str]:
    """As these records spell each of the species that they have."""
    spellings = {species.key_of(name): name for name in worked.names}
    return {name: spellings[key] for name in names if (key := species.key_of(name)) in spellings}


def _chosen(worked: _Worked, wanted: Collection[str]) -> list[str]:
    found = {species.find(name, worked.names) for name in wanted}
    if len(found) > MOST_STOCKS:
        raise YearclassError(f"That would make {len(found):,} stocks, and a survey may have {MOST_STOCKS}. Name fewer.")
    return [name for name in worked.names if name in found]


def _new_stocks(worked: _Worked, series: Sequence[OfSpecies], summary: str) -> tuple[SurveyStock, ...]:
    shared, found = worked.shared, dict[str, SurveyStock]()
    for own in series:
        dataset_id = store.free_id(shared.survey_id[:30], own.name, besides=[*found, shared.survey_id])
        draft = stocks.new_stock(dataset_id, own, shared)
        found[dataset_id] = SurveyStock(dataset_id, own.name, saving.propose(draft, None, summary, dataset_id))
    return tuple(found.values())


def _new_id(survey_id: str | None, plan: Plan) -> str:
    if survey_id is None:
        return store.free_id(plan.lake, plan.title or "survey", besides=survey_ids())
    store.check_id(survey_id)
    if SurveyPlace(survey_id).stocks():
        raise YearclassError(f"There is a survey called {survey_id} already. Update it, or choose another id.")
    if store.versions(survey_id):
        raise YearclassError(f"{survey_id} is the id of a data set, and not of a survey. Choose another.")
    return survey_id
