"""How often each boundary between neighbouring units is supported."""

import pandas as pd

from recruitment_core.models.regional.divisions import Divisions
from yearclass.figures import marks
from yearclass.figures.axes import rows_area
from yearclass.figures.chart import Chart, plain
from yearclass.figures.style import ACCENT
from yearclass.figures.weights import WEIGHT_AXIS, bars_on_tracks, weight_label
from yearclass.findings.origin import source_line
from yearclass.findings.regional import boundaries_message


def boundary_support(ranked: Divisions) -> Chart:
    names, weights = [" | ".join(pair) for pair in ranked.boundaries], list(ranked.boundaries.values())
    labels = []
    for row, (name, weight) in enumerate(zip(names, weights, strict=True)):
        labels += [
            marks.label(plain(name, 26, lines=1), 0, row, yref="y", xanchor="right", xshift=-8),
            marks.label(weight_label(weight), 1, row, yref="y", xshift=4),
        ]
    left = 24 + 8 * min(max(map(len, names)), 26)
    return Chart(
        name="boundaries",
        message=boundaries_message(ranked),
        title="Support for each boundary",
        caption=(
            "The weight of the groupings that divide two neighbours. Post hoc; about 0.3 is usual with no real "
            "boundary."
        ),
        source=source_line(ranked.fits[0].products.sample),
        traces=bars_on_tracks(range(len(names)), weights, {"color": ACCENT}, 0.6),
        layout={"barmode": "overlay"}
        | rows_area(WEIGHT_AXIS, (len(names) - 0.5, -0.5), labels, left=left, right=52, top=4),
        numbers=pd.DataFrame({"boundary": names, "summed_weight": weights}),
        height=60 + 30 * len(names),
    )
