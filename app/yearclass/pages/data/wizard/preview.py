"""What would be saved: the pairs, the plots, the checks and the changes."""

from collections.abc import Sequence

from dash import html
from dash.development.base_component import Component

from recruitment_core import Dataset
from recruitment_core.data.importing.saving import Proposal
from yearclass.components import text
from yearclass.components.controls import fill_button
from yearclass.components.grid import grid
from yearclass.findings.data import changes_table
from yearclass.findings.origin import stock_name
from yearclass.findings.update import Story, update_story
from yearclass.pages.data.contents import plots, values_grid
from yearclass.pages.data.wizard import reading
from yearclass.pages.data.wizard.form import field_id

NOTHING_CHANGED = "Nothing changed, so no new version was saved."

_MOST_CHANGES = 2000


def draw(proposal: Proposal, *, can_leave_out: bool) -> list[Component]:
    draft, changes, story, buttons = proposal.draft, proposal.changes, update_story(proposal), []
    if can_leave_out and draft.has_doubtful:
        buttons.append(fill_button("Leave out the incomplete or assumed recruits", field_id("doubtful"), "leave-out"))
    late = [check.years[0] for check in draft.checks if check.kind == "incomplete" and draft.lacking_ages is None]
    if can_leave_out and late:
        buttons.append(
            fill_button(f"Leave out the recruits from {min(late)} on", field_id("incomplete_from"), min(late))
        )
    return [
        *told(story, draft.working, *buttons),
        *(
            [grid("changes", changes_table(draft.dataset, changes, _MOST_CHANGES), "The changes", visible_rows=5)]
            if len(changes.cells)
            else []
        ),
        *values_grid(draft.dataset, "pairs", 6),
        plots(draft.dataset, draft.checks, 240),
    ]


def told(story: Story, working: Sequence[str], *buttons: Component) -> list[Component]:
    """The new values, then what was revised, then the doubts with any `buttons`. The account is folded."""
    headline, *rest = story.finding
    doubts, account = reading.doubts_and_account(story.notes, story.account, *buttons)
    return [
        html.P([html.B(headline), " ".join(["", *rest])], className="finding"),
        *([text.table(story.table, "The new values")] if story.table else []),
        text.notes("What changes", story.revised, name="changes"),
        doubts,
        reading.working(working),
        account,
    ]


def saved_notice(proposal: Proposal, saved: Dataset, instead: Sequence[str] | None = None) -> str:
    """With the changes, or with what is said `instead`."""
    if proposal.stored and saved is proposal.stored.dataset:
        return NOTHING_CHANGED
    said = proposal.changes.sentences if instead is None else instead
    return " ".join([f"Saved {stock_name(saved)} as {saved.id}.", *said])
