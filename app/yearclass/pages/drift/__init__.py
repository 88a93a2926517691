"""Where do larvae end up?"""

from yearclass.components.page import Edit, Page, Section
from yearclass.pages.drift import answer, catches, details, settings, sites
from yearclass.view import methods

DRIFT = Page(
    name="drift",
    label="Larval drift",
    question="Where do larvae end up?",
    sections=(
        Section("answer", answer.draw),
        Section("charts", answer.charts),
        Section("cautions", answer.cautions),
        Section("growth", details.growth, "Growth and lengths"),
        Section("sites", sites.draw, "Choose release sites, and see which coasts they supply"),
        Section("sensitivity", details.sensitivity, "What if larvae eat more, or settle later?"),
        Section("summers", details.summers, "Summers side by side"),
        Section("catches", catches.draw, "Compare with your age-0 catches"),
        Section("published", details.published, "As published: Beletsky et al. 2007"),
        Section("settings", None, "Analyst's settings", settings.controls),
    ),
    downloads={"catches-template.csv": catches.template, "settlement.csv": details.settlement_csv},
    actions={"add-site": sites.add, "add-catches": catches.add, "fetch-depths": Edit(answer.fetch_depths)},
    uses_bar=False,
    measures=answer.measures,
    provenance=answer.provenance,
    as_now=answer.as_now,
    concerns=answer.concerns,
    is_background=answer.is_background,
    key_charts=("sectors",),
    methods=(methods.drift,),
)
