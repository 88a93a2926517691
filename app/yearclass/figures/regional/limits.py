"""The four curves behind each region's limit, over its observations."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from recruitment_core import Interval, SpawnerLimit
from recruitment_core.common import wording
from recruitment_core.common.intervals import Mask
from recruitment_core.models.regional.targets import Target
from recruitment_core.models.shared.sample import Sample
from yearclass.figures import marks
from yearclass.figures.axes import Axis, amount_axis, linear_axis, log_axis
from yearclass.figures.chart import Chart, plain
from yearclass.figures.panels import Panel, panel_grid
from yearclass.figures.regional.panels import MOST_PANELS, stock_title
from yearclass.figures.style import ACCENT, INK, MUTED, PALETTE, WARNING, Spec, translucent
from yearclass.figures.weights import weight_label
from yearclass.findings.limit import is_precautionary, limit_text, standing_text, thin_spawners
from yearclass.findings.origin import credit, in_terms_of, source_line
from yearclass.findings.regional_limits import curves_message, limits_of
from yearclass.findings.thin import THIN

_STYLES = ((ACCENT, "solid"), (PALETTE[6], "dash"), (PALETTE[1], "solid"), (MUTED, "dot"))
_WIDE_RANGE, _LONG_NUMBER = 10, 1e5


def limit_curves(sample: Sample, targets: Sequence[Target], *, log: bool) -> Chart:
    """At least one region must have a limit."""
    limits, several, dataset = limits_of(targets), len(targets) > 1, sample.dataset
    shown = dict(list(limits.items())[:MOST_PANELS])
    y = amount_axis(dataset.recruits.label, np.concatenate([one.points[1] for one in shown.values()]), log=log)
    panels, frames = [], []
    for name, limit in shown.items():
        title, sizes = stock_title(dataset.spawners, len(targets)), [*limit.seen, limit.recent or limit.seen[0]]
        ticks = (4 if max(sizes) >= _LONG_NUMBER else 6) - 2 * several
        wide = log and max(sizes) >= _WIDE_RANGE * limit.seen[0]
        x = log_axis(title, sizes, ticks) if wide else linear_axis(title, sizes, from_zero=True, most_ticks=ticks)
        said = f"Limit: {limit_text(limit)}" if several else f"{dataset.spawners.titled('Limit')}: {limit_text(limit)}"
        lines = [f"<b>{plain(name, 26, lines=1)}</b>"] * several + [plain(said, 26 if several else 60)]
        if limit.recent is not None:
            latest = f"Spawners in {wording.extent(limit.recent_years)}: {wording.number(limit.recent)}"
            standing = standing_text(limit)
            standing += f", {THIN}" * bool(thin_spawners(limit) and not several)
            lines.append(standing if several else f"{in_terms_of(dataset, latest)} ({standing.lower()})")
        panels.append(Panel("<br>".join(lines), x, y, _traces(limit, x, y)))
        spawners, recruits = limit.points
        columns = {"region": name, "year_class": limit.point_years or None, "spawners": spawners, "recruits": recruits}
        frames.append(pd.DataFrame(columns | {curve.name: curve(spawners) for curve in limit.curves}))

    first = next(iter(shown.values()))
    grid = panel_grid(panels, len(panels) if len(panels) <= 5 else 4, shared_y=True)
    key = {
        curve.name if several else f"{curve.name} {weight_label(curve.weight)}": colour
        for curve, (colour, _) in zip(first.curves, _STYLES, strict=True)
    }
    grid["layout"]["annotations"] += marks.colour_key("Curve" if several else "Curve and weight", key)
    grid["layout"]["margin"]["r"] = 135 if several else 160
    caption = "Orange: where the limit could lie. Under it, recruitment is halved."
    caption += " Black: latest spawners." * bool(first.recent_years)
    caption += f" These are the first {len(shown)} of {len(limits)} regions." * (len(limits) > len(shown))
    own = credit(dataset, first.point_years, first.sample.n, without=sample.selection.leave_out)
    return Chart(
        name="regional-limits" if several else "limit",
        title="Four curves, and the limit" + " in each region" * several,
        caption=in_terms_of(dataset, caption),
        source=source_line(sample) if several else own,
        message=curves_message(targets),
        numbers=pd.concat(frames),
        **grid,
    )


def limit_range(limit: SpawnerLimit) -> Interval:
    """As `limit_text` gives it: a precautionary limit is the lowest count, and has no range."""
    if is_precautionary(limit) or limit.limit.high is None:
        return Interval(limit.seen[0], None, None)
    return limit.limit if limit.limit.low else Interval(None, None, limit.limit.high)


def _traces(limit: SpawnerLimit, x: Axis, y: Axis) -> list[Spec]:
    (left, right), (foot, top), span = x.ends, y.ends, limit_range(limit)
    traces = []
    if span.high:
        low, high = span.low or left, min(span.high, right)
        shade = marks.line([low, high, high, low], [foot, foot, top, top])
        traces.append(shade | {"mode": "none", "fill": "toself", "fillcolor": translucent(WARNING, 0.12)})
    if span.estimate:
        traces.append(marks.line([span.estimate] * 2, y.ends, colour=WARNING, width=2))
    if limit.recent is not None:
        traces.append(marks.line([x.placed(limit.recent)] * 2, y.ends, colour=INK, width=2))
    sizes = np.geomspace(left or right / 400, right, 80)
    traces += [
        marks.line(sizes, curve(sizes), colour=colour, dash=dash)
        for curve, (colour, dash) in zip(limit.curves, _STYLES, strict=True)
    ]
    spawners, recruits = limit.points
    names = limit.point_years or range(1, len(recruits) + 1)
    traces += marks.flagged(spawners, y.placed(recruits), thin=_thin_points(limit))
    return [*traces, marks.counts(spawners, recruits, y, names, colour=MUTED, size=6)]


def _thin_points(limit: SpawnerLimit) -> Mask:
    record, roles = limit.sample.record, limit.sample.dataset.info.roles
    return record.is_thin(roles.recruits, limit.point_years) | record.is_thin(roles.spawners, limit.point_years)
