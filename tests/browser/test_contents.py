import re

from playwright.sync_api import expect

from dashboards.views.homework.catalogue import EXERCISES
from dashboards.views.lessons.catalogue import COURSES, LESSONS
from scripts.browser import open_tab, settle


def test_the_contents_lead_to_lessons_and_exercises_and_a_course_ends_at_its_last(visit):
    page = visit("?d1=2&n=500", reduced_motion="reduce")
    heading, last = page.get_by_role("heading", level=1), COURSES[0].lessons[-1]
    open_tab(page, "Learn")
    expect(page.locator(".contents a")).to_have_count(len(LESSONS) + len(EXERCISES))
    page.keyboard.press("PageDown")
    expect(heading).to_have_text(COURSES[0].lessons[0].title)
    page.get_by_role("button", name="Contents").click()
    page.get_by_role("link", name=last.title).click()
    expect(heading).to_have_text(last.title)
    for _ in range(len(last.tour) + 3):
        page.keyboard.press("PageDown")
    settle(page)
    expect(heading).to_have_text(last.title)
    expect(page).to_have_url(re.compile(f"lesson={last.name}"))
    page.go_back()
    page.locator("[data-exercise=two]").click()
    expect(page.get_by_label("Exercise", exact=True)).to_have_value("two")
