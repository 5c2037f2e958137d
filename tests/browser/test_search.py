"""The hidden board of the lesson `greedy`, and links to cases that moved."""

import re
from itertools import takewhile

from playwright.sync_api import expect

from dashboards.views.lessons.catalogue import LESSONS
from dashboards.views.lessons.lesson import Lesson
from dashboards.views.lessons.site import site_files
from scripts.browser import charted, drag, settle


def test_a_student_has_the_walks_tries_by_pointer_or_by_keys(visit):
    board = LESSONS["greedy"].frame()["board"]
    page = visit("?tab=learn&lesson=greedy", width=1280, height=720)
    expect(page.locator(".search")).to_be_visible()
    settle(page)
    status = page.locator(".search-bar .note")
    for _ in range(2):  # the same square costs one try
        drag(page, "plot:0", (0.75, 0.85))
    least = f"{board['errors'][71]:.1f}"
    expect(status).to_have_text(f"Your least error is {least}%, after 1 of {board['tries']} tries.")
    page.locator(".search-keys select").first.select_option(index=2)
    page.get_by_role("button", name="Try", exact=True).click()
    expect(status).to_contain_text("after 2 of")
    for across in range(10):
        drag(page, "plot:0", (0.05 + across / 10, 0.05))
    shown = charted(page, "plot:0", "numbers")
    assert (shown["x"][:2], shown["y"][:2], shown["text"][0]) == ([7, 2], [1, 0], least)
    assert len(shown["text"]) == board["tries"] < 12

    page.get_by_role("button", name="Start again").click()
    expect(status).to_have_text("Pick a square to see its error.")
    page.keyboard.press("PageDown")
    expect(page.get_by_text("the walk saw no error")).to_be_visible()
    assert not charted(page, "plot:0", "numbers")["text"]
    page.keyboard.press("PageDown")
    expect(page.get_by_text("The least of all 100")).to_be_visible()
    assert len(charted(page, "plot:0", "numbers")["text"]) == 100


def test_a_static_link_to_a_case_that_moved_follows_it(visit, tmp_path, monkeypatch):
    monkeypatch.setattr(Lesson, "packed", lambda _: "null")  # the page leaves before it draws
    for name, text in takewhile(lambda file: file[0] != "studentized.html", site_files()):
        (tmp_path / name).write_text(text, encoding="utf-8")
    (tmp_path / "limits.html").touch()
    page = visit(address=f"{(tmp_path / 'failures.html').as_uri()}#case=masked&remedy=true")
    expect(page).to_have_url(re.compile("limits.html#case=masked&remedy=true"))
