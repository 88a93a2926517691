"""Files that are being imported. They wait on the server for a day, under their checksum."""

import hashlib
import re

from dash import html
from dash.development.base_component import Component

from recruitment_core import YearclassError
from recruitment_core.common import files
from recruitment_core.common.locations import home
from recruitment_core.data.datasets.commits import writing
from recruitment_core.data.tables.source import SourceFile

Upload = dict[str, str]
"""What the browser holds in place of a file: its "token" and its "name"."""


def keep(file: SourceFile) -> Upload:
    token, folder = hashlib.sha256(file.content).hexdigest(), home() / "uploads"
    with writing():
        files.remove_abandoned(folder)
        files.write_whole(folder / token, file.content)
    return {"token": token, "name": file.name}


def label(name: str) -> Component:
    return html.B(f"File: {name}. ")


def fetch(upload: Upload) -> SourceFile:
    path = home() / "uploads" / upload["token"]
    if not re.fullmatch(r"[0-9a-f]{64}", upload["token"]) or not path.is_file():
        raise YearclassError("The file is no longer on the server. Choose it again.")
    return SourceFile(upload["name"], path.read_bytes())
