"""A number field takes what is typed, and then shows the number that is in use."""

import re

import pytest
from playwright.sync_api import expect

from scripts.browser import settle


def retype(page, field, text):
    """Without leaving the field, as `fill` would."""
    field.press("ControlOrMeta+a")
    page.keyboard.type(text)
    page.keyboard.press("Enter")
    settle(page)


@pytest.mark.parametrize(
    ("query", "label", "key", "texts"),
    [
        ("", "Seed", "seed", ["7", "12"]),
        ("", "a value", "a", ["2", "1.2345"]),
        ("", "w: x1", "w.x1", ["0.5", "0.25"]),
        ("&tab=distribution", "y is at most", "high", ["400", "500"]),
    ],
)
def test_typing_goes_on_after_enter(visit, query, label, key, texts):
    page = visit(f"?n=1000&d1=1{query}")
    settle(page)
    field = page.get_by_label(label).locator("visible=true")
    for text in texts:
        retype(page, field, text)
        expect(page).to_have_url(re.compile(rf"{key}={text}(\.0)?(&|$)"), timeout=5000)
        assert field.input_value() == text


def test_a_refused_seed_says_why_and_gives_way_to_the_one_in_use(visit):
    page = visit("?n=1000&d1=1")
    settle(page)
    field = page.get_by_role("textbox", name="Seed")
    retype(page, field, "-5")
    assert "a whole number from 0" in field.evaluate("el => el.validationMessage")
    field.blur()
    expect(field).to_have_value("0")
    page.get_by_role("button", name="New sample").click()
    expect(field).to_have_value("1")
