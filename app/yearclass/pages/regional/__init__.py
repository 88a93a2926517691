"""How many spawners does each region need?"""

from yearclass.components.page import Page, Section
from yearclass.pages.data.contents import about
from yearclass.pages.regional import answer, details, groupings, own_targets
from yearclass.view import methods

REGIONAL = Page(
    name="regional",
    label="Regional targets",
    question="How many spawners does each region need?",
    sections=(
        Section("answer", answer.draw),
        Section("own", own_targets.form),
        Section("chances", own_targets.chances),
        Section("survey", answer.doubts, "Survey error, and the chance of nearing the peak"),
        Section("groupings", groupings.ranked, "Groupings: ranked, and your own"),
        Section("search", groupings.search, "Find groupings"),
        Section("published", details.published, "Published targets for Lake Superior cisco", belongs=details.has_paper),
        Section("habitat", details.habitat, "Weight by habitat area"),
        Section("about", about, "About these data"),
        Section("settings", title="Analyst's settings", controls=details.settings),
    ),
    downloads={"targets.csv": answer.targets_csv},
    actions={
        "set-targets": own_targets.set_targets,
        "add-grouping": groupings.add,
        "set-shore": groupings.set_shore,
        "set-habitat": details.set_habitat,
    },
    one_unit=False,
    measures=answer.measures,
    key_charts=("regional-limits",),
    methods=(methods.limit, methods.target, methods.regions, methods.errors),
)
