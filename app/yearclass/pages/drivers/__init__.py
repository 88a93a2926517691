"""What drives recruitment?"""

from yearclass.components.page import Page, Section
from yearclass.pages.data.contents import about
from yearclass.pages.drivers import answer, details, settings
from yearclass.view import methods

DRIVERS = Page(
    name="drivers",
    label="Drivers",
    question="What drives recruitment?",
    sections=(
        Section("answer", answer.draw),
        Section("models", details.ranked_models, "All the models, ranked"),
        Section("estimates", details.estimates, "Estimates, and other curve shapes"),
        Section("survey", details.survey_error, "Survey error, and the target"),
        Section("residuals", details.residuals, "Checks of the fit"),
        Section("published", details.published, "Our results beside the paper's", belongs=details.has_paper),
        Section("about", about, "About these data"),
        Section("settings", title="Analyst's settings", controls=settings.controls),
    ),
    downloads={"models.csv": details.models_csv},
    measures=answer.measures,
    key_charts=("summed-weights", "predictor-effects"),
    methods=(methods.ricker, methods.target, methods.errors),
)
