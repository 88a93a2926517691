"""How strong are the year classes on the way?"""

from yearclass.components.page import Page, Section
from yearclass.pages.data.contents import about
from yearclass.pages.forecast import answer, details, inputs, settings, survey

FORECAST = Page(
    name="forecast",
    label="Early forecast",
    question="How strong are the year classes on the way?",
    sections=(
        Section("answer", answer.draw),
        Section("survey", survey.draw),
        Section("cautions", answer.cautions),
        Section("hindcast", details.hindcast, "Would it have predicted the past?"),
        Section("larvae", details.larvae, "Larvae against recruits"),
        Section("search", details.search, "The search: threshold year and months"),
        Section("predator", details.estimates, "The predator's effect by temperature, and the estimates"),
        Section("checks", details.checks, "Checks of the fit, and simpler models"),
        Section("terms", inputs.draw, "Choose the terms, or add monthly series and larval stations"),
        Section("about", about, "About these data"),
        Section("settings", settings.draw, "Analyst's settings", settings.controls),
    ),
    downloads={"stations.csv": inputs.stations_csv},
    actions={
        "try-survey": survey.try_typed,
        "try-stations": survey.try_stations,
        "set-weighting": settings.set_weighting,
        "add-series": inputs.add_monthly,
        "add-stations": inputs.add_stations,
        "fetch-series": inputs.fetch_series,
    },
    measures=answer.measures,
)
