"""yearclass forecast"""

from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated

import typer

from recruitment_core import Dataset, EarlyForecast, Weighting, YearclassError
from recruitment_core.common import wording
from recruitment_core.common.errors import Question
from recruitment_core.data.datasets import store
from recruitment_core.data.datasets.dataset import ForecastRoles, with_info
from recruitment_core.data.importing import companions, saving
from recruitment_core.data.importing.draft import Draft, recruits_table
from recruitment_core.data.importing.recipes import Recipe
from recruitment_core.data.tables.source import SourceFile
from recruitment_core.data.tables.vocabulary import plainly_named
from recruitment_core.models.forecast.ahead import Uncertainty
from recruitment_core.models.forecast.fit import ThresholdFit
from recruitment_core.models.forecast.terms import ForecastSettings, Terms, choose_terms
from yearclass.analyses import forecast as analyses
from yearclass.cli import series
from yearclass.cli.data import is_file, open_data
from yearclass.cli.options import RecruitAge, SeriesOptions, column, numbers, split, spread
from yearclass.cli.output import fitted_json, print_json, print_notes, print_table
from yearclass.cli.trials import hindcast_json
from yearclass.findings import forecast as findings
from yearclass.findings import forecast_tables as tables
from yearclass.findings.origin import source_line
from yearclass.findings.scores import hindcast_table, scored


@spread
def forecast(
    given: SeriesOptions,
    larvae: Annotated[
        str | None, column("The index of young fish. Once it is named, only named terms are used.")
    ] = None,
    predator: Annotated[str | None, column("Its biomass, which acts after the threshold.")] = None,
    temperature: Annotated[str | None, column("Or a monthly series to search, or one window, as in sst:Dec.")] = None,
    linear: Annotated[
        str | None, typer.Option(metavar="A,B", help="Straight-line terms, given in the same way.")
    ] = None,
    threshold: Annotated[int | None, typer.Option(metavar="YEAR", help="By default it is searched for.")] = None,
    ar: Annotated[int | None, typer.Option(metavar="P", help="The AR order, 0 to 3. By default AIC chooses.")] = None,
    band: Annotated[Uncertainty, typer.Option(help="published takes the parameters as exact.")] = "full",
    monthly: series.Monthly = None,
    area: series.Area = None,
    dates: series.Dates = None,
    stations: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Catches and lengths, for --larvae survey.")
    ] = None,
    schedule: Annotated[Path | None, typer.Option(metavar="FILE", help="Columns length, age and mortality.")] = None,
    mortality_factors: Annotated[str, typer.Option(metavar="WARM,COLD", help="Multiply the schedule.")] = "0.5,1.5",
    shrinkage: Annotated[str, typer.Option(metavar="A,B", help="Live length is A + B x preserved.")] = "1.88,0.81",
    calibration: Annotated[float, typer.Option(help="Multiplies at-sea counts.")] = 1.0,
    fill_from: Annotated[str | None, column("A later abundance, to fill in missed surveys.")] = None,
    zero_larvae: Annotated[
        float | None, typer.Option(metavar="VALUE", help="Stands for a larval index of zero.")
    ] = None,
    recruit_age: RecruitAge = None,
    quick: Annotated[bool, typer.Option("--quick", help="Leave out the hindcast and the chance level.")] = False,
    save: Annotated[
        bool, typer.Option("--save", help="Keep the terms, series and stations with the data set.")
    ] = False,
) -> None:
    """Forecast the year classes on the way from an index of larvae or young of the year."""
    added, notes = series.read_monthly(monthly or [], area, dates)
    straight = None if linear is None else split(linear)
    if is_file(given.source):
        if save:
            raise YearclassError("--save is for a data set. Add the file with yearclass import first.")
        roles = {"larvae": larvae or ("survey" if stations else None), "predator": predator, "temperature": temperature}
        if larvae is None:
            names = recruits_table(SourceFile.read(Path(given.source)), Recipe(**given.answers())).numeric
            free = [name for name in names if name not in (given.recruits, *roles.values(), *(straight or ()))]
            roles = {role: plainly_named(free, role) if name is None else name for role, name in roles.items()}
        larvae, predator, temperature = roles.values()
        elsewhere = [*added, *(("survey", "survey-raw") if stations else ())]
        named = [
            name
            for name in (*roles.values(), *(straight or ()), fill_from)
            if name and name.partition(":")[0] not in elsewhere
        ]
        dataset, _, reading_notes = open_data(given, named)
        if larvae is None:
            raise Question(
                f"Which column of {dataset.id} is the index of larvae or young of the year? "
                f"{wording.choices('', names)}",
                "larvae",
                "COLUMN",
            )
    else:
        dataset, _, reading_notes = open_data(given, None)
    stored = saving.open_stored(dataset.id, store.stamp_of(dataset)) if save else None
    for code, values in added.items():
        dataset = companions.with_series(dataset, code, values)
    if stations:
        rows, station_notes = companions.read_stations(SourceFile.read(stations))
        dataset, notes = companions.with_stations(dataset, rows), [*notes, *station_notes]

    warm, cold = numbers("--mortality-factors", mortality_factors, 2)
    weighting = Weighting(warm=warm, cold=cold, shrinkage=numbers("--shrinkage", shrinkage, 2), calibration=calibration)
    if schedule:
        lengths, ages, mortality = companions.read_schedule(SourceFile.read(schedule))
        weighting = replace(weighting, lengths=lengths, ages=ages, mortality=mortality)
    terms = choose_terms(dataset, larvae, predator, temperature, straight)
    if unused := set(added) - {code.partition(":")[0] for code in terms.codes}:
        terms = replace(terms, linear=(*terms.linear, *sorted(unused)))
    settings = ForecastSettings(terms, threshold, ar, given.selection, weighting, fill_from, zero_larvae)
    model = analyses.early_forecast(dataset, settings)
    if stored:
        notes.append(f"Saved with {_save(dataset, terms, stored).id}.")

    forecasts = analyses.forecasts(dataset, settings, band)
    age = given.age(recruit_age)
    hindcast = None if quick else analyses.hindcast(dataset, settings, age, band)
    chance = None if quick else analyses.search_chance(dataset, settings)
    finding = findings.forecast_finding(model, forecasts, hindcast)
    notes = [
        *findings.forecast_warnings(model, hindcast, chance),
        *findings.forecast_notes(model, forecasts),
        *model.notes,
        *(hindcast.notes if hindcast else ()),
        *notes,
        *reading_notes,
    ]
    if given.as_json:
        tests = {
            "hindcast": hindcast and hindcast_json(hindcast.trial),
            "verdict": hindcast and asdict(hindcast.verdict),
            "chance": chance
            and {"gain": chance.gain, "level": chance.level, "surrogates": len(chance.surrogate_gains)},
        }
        print_json(
            _document(model) | {"finding": finding, "forecasts": list(map(asdict, forecasts)), **tests, "notes": notes}
        )
    else:
        searched = findings.search_points(model, chance) if len(model.search.forms) > 1 else []
        print(source_line(model.design.sample), "", *finding, findings.model_sentence(model), *searched, sep="\n")
        printed = [tables.forecasts_table(model, forecasts), tables.estimates_table(model), tables.orders_table(model)]
        printed += [tables.reduced_table(model), tables.checks_table(model)]
        for table in [*printed, *([hindcast_table(scored(hindcast.trial))] if hindcast else [])]:
            if table.rows:
                print()
                print_table(table)
    print_notes(notes)


def _save(dataset: Dataset, terms: Terms, stored: saving.Stored) -> Dataset:
    own = dataset.info.roles
    columns = tuple(code for code in terms.codes if code in dataset.predictors)
    roles = own.model_copy(update={"predictors": tuple(dict.fromkeys([*own.predictors, *columns]))})
    draft = Draft(with_info(dataset, forecast=ForecastRoles(**asdict(terms)), roles=roles), tuple(stored.sources), ())
    return saving.propose(draft, stored, "Set up the forecast").save()


def _document(model: EarlyForecast) -> dict[str, object]:
    def scores(fit: ThresholdFit) -> dict[str, object]:
        return {"log_likelihood": fit.log_likelihood, "aic": fit.aic, "phi": fit.phi, "ar_order": fit.form.order}

    fit, design, checks = model.fit, model.design, model.checks
    return {
        **fitted_json(design.dataset, len(model.years), model.years),
        **scores(fit),
        "threshold_year": model.threshold_year,
        "terms": {name: getattr(fit.form, name) for name in ("larvae", "predator", "temperature", "linear")},
        "coefficients": {code: asdict(effect) for code, effect in fit.effects.items()},
        "smooth_edf": fit.smooth_edf,
        "mean_log_recruits": fit.mean.tolist(),
        "checks": {name: getattr(checks, name) for name in ("normality", "independence", "outliers", "passed")},
        "orders": [scores(other) for other in model.orders.values()],
        "reduced": [{"name": name, **scores(other)} for name, other in model.reduced.items()],
        "search": {"fits": len(model.search.forms), "failed": model.search.failed, "rejected": model.search.rejected},
        "survey": None if design.survey is None else design.survey.reset_index().to_dict("records"),
    }
