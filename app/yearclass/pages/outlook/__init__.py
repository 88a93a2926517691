"""How strong are the year classes on the way?"""

from yearclass.components.page import Edit, Page, Section
from yearclass.pages.data.contents import about
from yearclass.pages.outlook import answer, companions, details, forecast, inputs, settings, survey

OUTLOOK_PAGE = Page(
    name="forecast",
    label="Outlook",
    question="How strong are the year classes on the way?",
    sections=(
        Section("answer", answer.answer),
        Section("record", answer.record),
        Section("basis", answer.basis),
        Section("early", forecast.draw),
        Section("survey", survey.draw),
        Section("cautions", forecast.cautions),
        Section("hindcast", details.hindcast, "Would the early forecast have predicted the past?", kind="early"),
        Section("larvae", details.larvae, "Larvae against recruits", kind="early"),
        Section("search", details.search, "The search: threshold year and months", kind="early"),
        Section("predator", details.estimates, "The predator's effect by temperature, and the estimates", kind="early"),
        Section("checks", details.checks, "Checks of the fit, and simpler models", kind="early"),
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
        "try-survey": survey.try_typed,
        "try-stations": survey.try_stations,
        "set-weighting": settings.set_weighting,
        "add-series": Edit(companions.add_monthly),
        "add-stations": Edit(companions.add_stations),
    },
    measures=answer.measures,
)
