"""What stands beside the form: a small chart and a tick box for each stock, and the species that were left out."""

from collections import Counter
from collections.abc import Mapping, Sequence
from urllib.parse import quote

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from recruitment_core.common import wording
from recruitment_core.common.notes import doubts_and_routine
from recruitment_core.data.surveys.proposing import SurveyProposal, SurveyStock
from recruitment_core.data.surveys.species import plain_name
from yearclass.components import text
from yearclass.figures.survey import small_chart
from yearclass.findings import survey as findings
from yearclass.pages.data.wizard import reading

_IN_A_ROW = 4
"""A reason that more species share is given once, over them."""


def headline(proposal: SurveyProposal) -> Component:
    first, *rest = findings.stocks_finding(proposal)
    count = len(doubts_and_routine(findings.notes(proposal, left_out=False))[0])
    onward = [text.cautions_button(count)] if count else []
    return html.P([html.B(first), " ".join(["", *rest, ""]), *onward], className="finding")


def stocks(shown: Sequence[SurveyStock], left_out: Mapping[str, str]) -> list[Component]:
    """A species that was left out stays in its list when it is ticked, and gains its chart there."""
    by_species = {one.species: one for one in shown}
    usual = [_card(one.species, one) for one in shown if one.species not in left_out]
    reasons = {name: f"{wording.capitalised(why)}." for name, why in left_out.items()}
    shared = [why for why, count in Counter(reasons.values()).items() if count > _IN_A_ROW]
    own = [_card(name, by_species.get(name), why) for name, why in reasons.items() if why not in shared]
    rest = [html.Summary(f"{len(left_out):,} left out: see why, or tick them"), html.Div(own, className="stock-cards")]
    for why in shared:
        cards = [_card(name, by_species.get(name)) for name in reasons if reasons[name] == why]
        rest += [html.H3(why), html.Div(cards, className="stock-cards")]
    return [
        html.Div(usual, className="stock-cards"),
        html.P(findings.SMALL_CHARTS, className="help", hidden=not shown),
        html.Details(rest, id="survey-left-out", className="account", hidden=not left_out),
    ]


def doubts(proposal: SurveyProposal) -> list[Component]:
    notes = findings.notes(proposal, left_out=False)
    return [reading.working(proposal.working), *reading.doubts_and_account(notes, proposal.account)]


def _card(species: str, stock: SurveyStock | None, why: str = "") -> Component:
    parts = [dmc.Checkbox(value=species, label=plain_name(species), description=why or None)]
    if stock:
        counts, said = findings.small_chart_of(stock.dataset)
        info = stock.dataset.info
        thin = [year - (info.recruit_age or 0) for year in info.thin_surveys]
        ends = [html.Span(year) for year in dict.fromkeys(map(str, counts.index[[0, -1]]))]
        parts += [
            html.Img(src=f"data:image/svg+xml,{quote(small_chart(counts, thin))}", alt=f"{info.species}, by year"),
            html.Div(ends, className="ends"),
            *map(html.P, said),
        ]
    return html.Div(parts, className="stock-card")
