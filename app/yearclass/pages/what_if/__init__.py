"""What happens if conditions change?"""

from yearclass.components.page import Page, Section
from yearclass.pages.data.contents import about
from yearclass.pages.what_if import details, scenario

WHAT_IF = Page(
    name="what-if",
    label="What if",
    question="What happens if conditions change?",
    sections=(
        Section("answer", scenario.draw),
        Section("forecast", details.outlook, "The outlook", kind="for-links"),
        Section("rate", details.rate, "Maximum reproductive rate: can the stock replace itself?"),
        Section("about", about, "About these data"),
    ),
    actions={"keep-scenario": scenario.keep, "set-level": scenario.set_level, "set-schedule": details.set_schedule},
)
