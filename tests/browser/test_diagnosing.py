from playwright.sync_api import expect

from scripts.browser import charted, settle


def test_a_false_alarm_is_explained_pinned_and_mended(visit):
    page = visit("?example=c&d1=2&w.x2=0.95")
    card, note = page.locator(".head").nth(1), page.locator(".note-line").nth(1)
    expect(card).to_contain_text("false alarm")
    room = note.bounding_box()["height"]
    expect(note.locator(".remedy")).to_be_visible()
    assert note.bounding_box()["height"] == room

    note.get_by_role("button", name="Edge").click()
    expect(page.locator(".why")).to_contain_text("A steady but false signal")
    settle(page)
    others = charted(page, "path", "others")["ys"]
    assert len(others) == 20 * 3 and len({tuple(walk) for walk in others}) > 3
    assert charted(page, "landscape", "deciding")["y"][0] > 1

    page.get_by_role("button", name="Pin", exact=True).click()
    note.locator(".remedy").click()
    expect(page.locator(".pinned")).to_contain_text("x2 false alarm → rightly ignored")
    expect(note).to_be_hidden()
    page.get_by_role("button", name="Slices", exact=True).click()
    settle(page)
    assert max(charted(page, "slice:y", "ghost")["y"]) > 0
