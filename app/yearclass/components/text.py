"""Findings, notes, messages and plain tables. Text is only ever passed as text, never as markup."""

from collections.abc import Sequence
from typing import Literal

from dash import html
from dash.development.base_component import Component

from yearclass.findings.table import Table


def finding(sentences: Sequence[str]) -> Component:
    """The answer, with its first sentence in bold."""
    return html.P([html.Strong(sentences[0]), " ".join(["", *sentences[1:]])], id="finding", className="finding")


def message(*content: str | Component, tone: Literal["info", "warning"] = "warning") -> Component:
    return html.Div(list(content), className=f"message {tone}", role="alert" if tone == "warning" else "status")


def bullets(sentences: Sequence[str]) -> Component:
    return html.Ul([html.Li(sentence) for sentence in sentences], className="bullets")


def notes(title: str, sentences: Sequence[str]) -> Component:
    content = [html.H2(title), bullets(sentences)]
    return html.Aside(content, id="notes", className="notes", hidden=not sentences)


def table(content: Table) -> Component:
    classes = ["number" if heading.numeric else "" for heading in content.headings]
    head = [
        html.Th(heading.text, className=name, scope="col")
        for heading, name in zip(content.headings, classes, strict=True)
    ]
    body = [
        html.Tr([html.Td(cell, className=name) for cell, name in zip(row, classes, strict=True)])
        for row in content.rows
    ]
    return html.Div([html.Table([html.Thead(html.Tr(head)), html.Tbody(body)]), glossary(content)], className="table")


def glossary(content: Table) -> Component:
    """The help for a table's columns, in print because a shared screen has no hover."""
    terms = [
        html.Span([html.B(f"{heading.text}: "), f"{heading.help} "]) for heading in content.headings if heading.help
    ]
    return html.P(terms, className="help", hidden=not terms)
