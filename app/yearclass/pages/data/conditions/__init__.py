"""Add lake conditions. form.py chooses and previews one, and upkeep.py refreshes and removes those in a data set."""

from yearclass.components.page import Edit, Page, Section
from yearclass.pages.data.conditions import form, upkeep

CONDITIONS = Page(
    "data/conditions",
    "Lake conditions",
    "Add lake conditions",
    (Section("form", form.draw),),
    actions={
        "add-condition": Edit(form.add),
        "remove-condition": Edit(upkeep.remove),
        "refresh-conditions": Edit(upkeep.start_refresh),
        "accept-conditions": Edit(upkeep.accept),
    },
    callbacks=form.register,
    one_unit=False,
    for_editors=True,
)
