"""Files that pages offer, at /download/<page>/<name>?<view>."""

import io

import flask

from recruitment_core import YearclassError
from yearclass.pages import PAGES
from yearclass.view.links import read_view


def register(server: flask.Flask) -> None:
    makers = {(page.name, name): maker for page in PAGES for name, maker in page.downloads.items()}

    @server.get("/download/<page>/<name>")
    def download(page: str, name: str) -> flask.Response:
        view, problems = read_view(flask.request.args.to_dict())
        if (page, name) not in makers:
            problems = ["There is no such download."]
        if problems:  # a file of other data than was asked for could be mistaken for it
            return flask.Response(f"Nothing was downloaded. {' '.join(problems)}", 404, mimetype="text/plain")
        try:
            file_name, content = makers[page, name](view)
        except YearclassError as refusal:
            return flask.Response(str(refusal), 422, mimetype="text/plain")
        return flask.send_file(io.BytesIO(content), as_attachment=True, download_name=file_name, max_age=0)
