"""A page loads only the scripts that it uses, and draws only the charts that have changed."""

import re

from playwright.sync_api import expect
from plotly.offline import get_plotlyjs

from support import ROOT
from tabs import at_rest
from yearclass.server.plotly_script import TRACES, cut_down, plotly_script

EVERY_KIND = """async (kinds) => {
  const values = { y: [1, 3], z: [[1, 2], [3, 4]], error_y: { array: [1, 1] }, showlegend: true };
  const layout = { annotations: [{ text: "<b>a</b>" }], shapes: [{ type: "line" }] };
  return Plotly.toImage({ data: kinds.map((type) => ({ type, ...values })), layout }, { format: "png" });
}"""


def test_the_cut_down_plotly_draws_what_the_whole_one_does(browser):
    def picture(script):
        with browser.new_page() as page:
            page.add_script_tag(content=script)
            return page.evaluate(EVERY_KIND, [*TRACES, "scatter"])

    assert len(plotly_script()) < len(get_plotlyjs()) / 3
    assert picture(plotly_script()) == picture(get_plotlyjs())


def test_it_has_every_kind_of_trace_that_a_figure_names():
    source = "".join(path.read_text("utf-8") for path in (ROOT / "app/yearclass").rglob("figures/**/*.py"))
    assert set(re.findall(r'"type": "(\w+)"', source)) - {"scatter", "line", "log"} == set(TRACES)


def test_a_script_of_another_form_is_left_whole():
    other = get_plotlyjs().replace('moduleType:"trace"', 'kind:"trace"')
    assert (cut_down(other) == other, cut_down("var Plotly")) == (True, "var Plotly")


def test_the_whole_one_stands_in_if_the_cut_one_fails(browser, dashboard):
    with browser.new_page() as page:
        page.route(
            re.compile(r"_plotly\.js\?[^&]*$"), lambda route: route.fulfill(body="x()", content_type="text/javascript")
        )
        page.goto(dashboard)
        expect(page.locator("#chart-history .xtitle")).to_be_visible()


def test_only_charts_and_words_that_have_changed_are_drawn_again(visit, dashboard):
    page = visit(dashboard)
    expect(page.locator(".js-plotly-plot")).to_have_count(5)
    at_rest(page)
    page.evaluate("""() => { const { react } = Plotly; window.drawn = [];
        Plotly.react = (plot, figure) => (drawn.push(plot.parentElement.id), react(plot, figure)); }""")
    page.get_by_role("button", name="Linear").click()
    page.wait_for_function("drawn.includes('graph-stock-recruit-curve')")
    at_rest(page)
    assert not {"graph-summed-weights", "graph-predictor-effects"} & set(page.evaluate("drawn"))

    with page.expect_response(lambda response: "-update-" in response.url and '"search"' in response.text()) as click:
        page.locator(".chips label", has_text="Summer warmth").click()
    assert not {"link-message", "server-message", "years-button"} & click.value.json()["response"].keys()
