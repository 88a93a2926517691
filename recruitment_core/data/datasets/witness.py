"""Whom a save asks what was said of the version that it replaces.

Only the models know, and the data may not import them, so the package's `__init__` introduces the two.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from recruitment_core.data.datasets.dataset import Dataset
    from recruitment_core.data.datasets.said import Said

ask: Callable[["Dataset", "Dataset", int], tuple["Said", ...]]
"""Given the old data set, the new one and the old one's number. It gives nothing unless counts are new or revised."""
