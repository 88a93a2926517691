"""Each year's tows, sites and months against those of the nearby years, and the years that fall far short."""

import pandas as pd

from recruitment_core.data.tables.dates import month_number


def months_in(records: pd.DataFrame) -> dict[str, pd.Series]:
    """A `month` from 1 to 12, from a column of that name or a `date`. What cannot be read is NaN, and no fault."""
    if "month" in records:
        cells = records["month"]
        if not pd.api.types.is_numeric_dtype(cells):
            cells = cells.astype(str)
            cells = cells.map({text: month_number(text) or text for text in cells.dropna().unique()})
        months = pd.to_numeric(cells, errors="coerce").astype(float) // 1
        return {"month": months.where(months.between(1, 12))}
    if "date" in records:
        days = pd.to_datetime(records["date"].astype(str).str[:10], format="ISO8601", errors="coerce", utc=True)
        return {"month": days.dt.month.astype(float)}
    return {}
