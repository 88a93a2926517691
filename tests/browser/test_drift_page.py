import re

from playwright.sync_api import expect

from tabs import at_rest


def click_in_passing(graph, across, down):
    """Sweep the mouse to these shares of a graph's size and click without a pause, within Plotly's hover throttle."""
    expect(graph.locator(".nsewdrag")).to_be_attached()  # Plotly has drawn the layer that takes clicks
    graph.hover()  # which waits until the graph is in view, still and uncovered
    box = graph.bounding_box()
    place = box["x"] + across * box["width"], box["y"] + down * box["height"]
    graph.page.mouse.move(box["x"] + box["width"] / 2, box["y"])
    graph.page.mouse.move(*place, steps=3)
    graph.page.mouse.click(*place)


def test_the_map_plays_and_a_click_adds_a_release_site(visit, dashboard):
    page = visit(dashboard, "/drift?particles=30&end=2001-07-01&open=sites")
    larvae = page.locator("#chart-larvae-map")
    expect(larvae).to_contain_text("1 July")
    at_rest(page)
    page.get_by_label("Day", exact=True).focus()
    page.keyboard.press("Home")
    expect(larvae.locator(".annotation").first).to_have_text("1 June")
    expect(larvae.locator(".point")).to_have_count(12)  # the southern third have hatched
    page.set_viewport_size({"width": 1200, "height": 720})
    page.wait_for_function(
        "(plot) => plot.layout.width === plot.clientWidth", arg=larvae.locator(".js-plotly-plot").element_handle()
    )
    expect(larvae.locator(".annotation").first).to_have_text("1 June")
    page.get_by_role("button", name="Play").click()
    expect(larvae.locator(".point")).to_have_count(30)
    expect(page.get_by_role("button", name="Play")).to_be_visible()

    click_in_passing(page.locator("#graph-sites-map"), 0.4, 0.6)
    expect(page).to_have_url(re.compile(r"sites=chicago%7C43\.\d+,-87"))
    expect(page.locator("#drift-sites tbody tr")).to_have_count(2)

    page.get_by_label("Latitude").fill("43")
    page.get_by_label("Longitude").fill("-89")
    page.get_by_role("button", name="Add this site").click()
    expect(page.locator("#link-message")).to_contain_text("is on land")
