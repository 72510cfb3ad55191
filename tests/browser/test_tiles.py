"""What OpenStreetMap asks of those who use its tiles. The test answers in its place: nothing is fetched."""

from playwright.sync_api import expect

_WITHHOLD_REFERER = """document.head.append(
  Object.assign(document.createElement("meta"), { name: "referrer", content: "no-referrer" }))"""


def test_tiles_are_asked_for_with_a_referer_and_the_credit_is_a_link(show_alone):
    shown = show_alone("tk.widgets.Neighbors('minas_gerais_microregions')")
    page, referers = shown.page, []
    credit = page.get_by_role("link", name="OpenStreetMap")
    expect(credit).to_have_count(0)

    def answer(route):
        referers.append(route.request.all_headers().get("referer"))
        route.fulfill(body="")

    page.route("https://tile.openstreetmap.org/**", answer)
    page.context.route("https://www.openstreetmap.org/**", lambda route: route.fulfill(body=""))
    page.evaluate(_WITHHOLD_REFERER)
    shown.run("w.tiles = True")
    before = shown.text
    with page.expect_popup() as popup:
        credit.first.click()
    assert popup.value.url == "https://www.openstreetmap.org/copyright"
    assert set(referers) == {page.evaluate("location.origin") + "/"}
    assert shown.settle().text == before
