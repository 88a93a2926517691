"""HTML attributes that are not Python names."""

from typing import Any


def attributes(**values: str) -> dict[str, Any]:
    """data_name="x" becomes data-name="x", and aria_label becomes aria-label."""
    return {name.replace("_", "-"): value for name, value in values.items()}
