"""What went in? Add your own."""

from yearclass.components.page import Edit, Page, Section
from yearclass.pages.data import contents, counts, files, public, versions
from yearclass.pages.data.build import BUILD
from yearclass.pages.data.conditions import CONDITIONS
from yearclass.pages.data.survey import SURVEY
from yearclass.pages.data.update import UPDATE
from yearclass.pages.data.wizard import wizard_page

DATA = Page(
    name="data",
    label="Data",
    question="What went in? Add your own.",
    sections=(
        Section("contents", contents.draw),
        Section("about", contents.about, "Columns and credit"),
        Section("versions", versions.earlier, "Earlier versions"),
        Section("deleted", versions.deleted, "Delete or recover a data set"),
    ),
    downloads={
        "table.csv": files.table_csv,
        "ages.csv": files.ages_csv,
        "template.csv": files.template_csv,
        **files.RECORD_TEMPLATES,
    },
    actions={
        "restore": Edit(versions.restore),
        "delete": Edit(versions.delete),
        "recover": Edit(versions.recover),
        "use-as-recruits": Edit(counts.use_as_recruits),
        "undo-survey": Edit(versions.undo_survey),
        "delete-survey": Edit(versions.delete_stocks),
    },
    one_unit=False,
)

DATA_TASKS = (
    Page(
        "data/public",
        "Public data",
        "Get public data",
        (Section("list", public.draw),),
        actions={"fetch": Edit(public.start)},
    ),
    SURVEY,
    wizard_page("add", "Add your own data"),
    UPDATE,
    wizard_page("join", "Join predictors from a second table"),
    BUILD,
    CONDITIONS,
    wizard_page("edit", "Edit names and units"),
)
