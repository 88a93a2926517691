"""How strong are the year classes on the way?"""

from yearclass.components.page import Edit, Page, Section
from yearclass.pages.data.contents import about
from yearclass.pages.outlook import ages, answer, companions, details, early_survey, forecast, inputs, settings, survey
from yearclass.view import methods

OUTLOOK_PAGE = Page(
    name="forecast",
    label="Outlook",
    question="How strong are the year classes on the way?",
    sections=(
        Section("answer", answer.answer),
        Section("survey", survey.draw, reads_others=True),  # its button holds the stamp of the data
        Section("ages", ages.draw),
        Section("record", answer.record),
        Section("basis", answer.basis),
        Section("early", forecast.draw, forecast.TITLE, kind="early"),
        Section("hindcast", details.hindcast, "Bailey's model: would it have predicted the past?", kind="early"),
        Section("larvae", details.larvae, "Bailey's model: larvae against recruits", kind="early"),
        Section("search", details.search, "Bailey's model: the search for a threshold year and months", kind="early"),
        Section("predator", details.estimates, "Bailey's model: the predator's effect, and estimates", kind="early"),
        Section("checks", details.checks, "Bailey's model: checks of the fit, and simpler models", kind="early"),
        Section(
            "terms",
            inputs.draw,
            "Choose an index of young fish, or add monthly series and larval stations",
            reads_others=True,  # its buttons hold the stamp of the data, which can change while their values do not
            kind="settings-fold",
        ),
        Section("about", about, "About these data"),
        Section("settings", settings.draw, "Analyst's settings", settings.controls),
    ),
    downloads={"stations.csv": companions.stations_csv},
    actions={
        survey.TRY: survey.try_counts,
        survey.STORE: Edit(survey.store_counts),
        "try-survey": early_survey.try_typed,
        "try-stations": early_survey.try_stations,
        "set-weighting": settings.set_weighting,
        "add-series": Edit(companions.add_monthly),
        "add-stations": Edit(companions.add_stations),
    },
    measures=answer.measures,
    methods=(methods.outlook, methods.hindcast, methods.early_forecast),
)
