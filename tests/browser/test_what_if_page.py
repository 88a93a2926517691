import re

from playwright.sync_api import expect

from tabs import at_rest


def test_the_verdict_comes_first_and_the_dynamic_models_follow(visit, dashboard):
    page = visit(dashboard, "/reliability?open=dropping")
    expect(page.locator("#finding")).to_contain_text("explain the past but would not have beaten a simple rule")
    expect(page.locator("#chart-hindcast-errors")).to_be_in_viewport(ratio=0.999)
    expect(page.locator("#chart-hindcast-errors")).to_contain_text("Changing effects")
    expect(page.get_by_role("progressbar")).to_have_count(0)
    expect(page.locator("#reliability-dropping")).to_contain_text("without 1998")


def test_sliders_scenarios_and_the_level_go_into_the_link(visit, dashboard):
    page = visit(dashboard, "/what-if")
    fold = page.get_by_role("button", name="least-squares curve")
    expect(fold).to_have_attribute("aria-expanded", "false")
    fold.click()
    expect(page.locator("#verdict")).to_contain_text("would not have beaten")
    page.get_by_role("slider", name="Salmon").press("Home")
    expect(page.locator("#extrapolation")).to_contain_text("outside the observed range of salmon")
    box = page.get_by_role("textbox", name="Salmon and trout predation")
    expect(box).to_have_value("0")
    box.fill("20")
    box.press("Enter")
    expect(page.locator("#extrapolation")).to_contain_text("never this combination")

    page.get_by_label("Name for this scenario").fill("Cut | <b>stocking</b>")
    page.keyboard.press("Enter")
    expect(page.locator("#chart-outcomes")).to_contain_text("stocking")
    page.get_by_role("button", name="Back to recent conditions").click()
    expect(box).to_have_value("185.7")
    page.get_by_label("Level to pass").fill("50")
    page.keyboard.press("Enter")
    expect(page).to_have_url(re.compile("level=50"))
    colleague = visit(dashboard, page.url.removeprefix(dashboard).replace("&open=sliders", ""))
    expect(colleague.get_by_role("row", name="Cut | <b>stocking</b>")).to_contain_text("Not in combination")
    expect(colleague.locator("#what-if-sliders")).to_contain_text("passing 50 kt")
    colleague.get_by_role("button", name="least-squares curve").click()
    at_rest(colleague)
    expect(colleague.locator("#what-if-sliders")).to_be_hidden()


def test_options_are_compared_at_one_click_and_changed_while_presenting(visit, dashboard):
    page = visit(dashboard, "/what-if")
    page.get_by_role("button", name="a quarter less predation").click()
    table = page.locator(".decision table")
    expect(table).to_contain_text("predation −50%")
    for shown in (page.locator("#chart-option-fans"), table):
        expect(shown).to_be_in_viewport(ratio=0.999)

    page.keyboard.press("p")
    expect(table).to_be_in_viewport(ratio=0.999)
    page.keyboard.press("c")
    slider = page.get_by_role("slider", name="in place of").first
    for share in (20, 15):
        slider.press("ArrowRight")
        expect(table).to_contain_text(f"predation −{share}%")
    form = page.locator("#form-option")
    form.get_by_role("combobox").select_option("harvest rate")
    for label, text in (("Amount or change", "10%"), ("Name", "<i>Quota</i>")):
        form.get_by_label(label).fill(text)
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("present harvest rate and adult survival")
    for label, text in (("Present harvest", "20%"), ("Adult survival", "0.6")):
        form.get_by_label(label).fill(text)
    page.keyboard.press("Enter")
    expect(table).to_contain_text("Yearly harvest")
    page.get_by_role("button", name="Remove Salmon and trout predation −50%").click()
    expect(table.locator("tbody tr")).to_have_count(3)
    at_rest(page)

    colleague = visit(dashboard, page.url.removeprefix(dashboard))
    expect(colleague.locator(".decision table")).to_have_text(table.text_content())
    expect(colleague.get_by_role("row", name="<i>Quota</i>")).to_be_visible()
    colleague.get_by_role("button", name="Remove <i>Quota</i>").click()
    expect(colleague.locator(".decision tbody tr")).to_have_count(2)
    colleague.get_by_role("button", name="least-squares curve").click()
    colleague.get_by_role("button", name="See the test").click()
    expect(colleague).to_have_url(re.compile(r"/reliability\?(?!.*Quota).*PRED=-15"))


def test_four_options_are_in_view_and_a_quotas_figures_are_typed_once(visit, dashboard):
    page = visit(dashboard, "/what-if?options=A:PRED=-25%25|B:PRED=-50%25;stocking=1|C:stocking=2")
    form, table = page.locator("#form-option"), page.locator(".decision table")
    as_now = table.locator("tbody td").nth(1)
    before = as_now.text_content()
    form.get_by_role("combobox").select_option("yearly quota")
    for label, text in (("Amount or change", "12 kt"), ("Present harvest", "20%"), ("Adult survival", "0.6")):
        form.get_by_label(label).fill(text)
    page.keyboard.press("Enter")
    expect(table).to_contain_text("Quota ever falls short")
    page.get_by_role("button", name="Keep them with the stock").click()
    expect(page).to_have_url(re.compile(r"data=michigan-alewife-\d(?!.*harvest_rate).*quota"))
    expect(form.get_by_label("Present harvest")).to_have_count(0)
    expect(as_now).to_have_text(before)
    at_rest(page)
    colleague = visit(dashboard, page.url.removeprefix(dashboard))
    expect(colleague.locator(".decision tbody tr")).to_have_count(5)
    at_rest(colleague)
    for shown in ("#chart-option-fans", ".decision table"):
        expect(colleague.locator(shown)).to_be_in_viewport(ratio=0.999)


def test_a_schedule_gives_the_level_at_which_the_stock_fails(visit, dashboard):
    page = visit(dashboard, "/what-if?open=rate")
    page.get_by_role("button", name="Type a schedule").click()
    for label, text in (("Survival to", "50, 50"), ("Weight at age", "30, 38, 44"), ("Share mature", "1, 1, 1")):
        page.locator("#form-fishery").get_by_label(label).fill(text)
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("Write 60% as 0.6")
    page.get_by_label("Survival to").fill("0.5, 0.5")
    page.keyboard.press("Enter")
    expect(page.locator("#rate-finding")).to_contain_text("falls to 1 when salmon and trout predation rises to")
    expect(page.locator("#what-if-basis")).to_contain_text("age by your schedule")


POLL_AS_THE_REPLY_COMES = """() => {
  document.body.insertAdjacentHTML("beforeend", '<div data-section="none"><i data-poll></i></div>');
  const fetch = window.fetch, poll = () => document.dispatchEvent(new Event("visibilitychange"));
  window.fetch = async (address, request) => {
    const reply = await fetch(address, request);
    if (request?.body?.includes('"set-level"')) for (let wait = 0; wait < 60; wait++) setTimeout(poll, wait);
    return reply;
  };
}"""


def test_a_poll_never_takes_the_place_of_an_actions_reply(visit, dashboard):
    page = visit(dashboard, "/what-if?open=sliders")
    box = page.locator("#form-level input")
    expect(box).to_be_visible()
    at_rest(page)
    page.evaluate(POLL_AS_THE_REPLY_COMES)
    for level in range(11, 16):
        box.fill(str(level))
        box.press("Enter")
        expect(page.get_by_role("columnheader", name=f"Chance above {level}")).to_be_visible()
