import re

import pandas as pd
from playwright.sync_api import expect

from dashboards.cli import main
from dashboards.views.homework.catalogue import EXERCISES
from dashboards.views.lessons.catalogue import COURSES, LESSONS
from scripts.browser import PHONE, charted, choose, drag, settle, type_into

ROOM = "e => [e.clientHeight, e.clientWidth]"
TOP_AND_HEIGHT = "({chart: {view}}) => [view.frame.y_range.end, view.frame.bbox.height]"


# A figure is noted as a key goes down, before the lesson hears it: a walk may be playing.
WATCH_FIGURES = """(pane) => {
    const all = (what) => [...pane.querySelectorAll(`.figure ${what}`)]
    const look = () => ({
        lesson: pane.querySelector("h1")?.textContent,
        words: all("> :not(.controls)").map((part) => part.textContent).join(),
        picture: JSON.stringify([
            all(".chart").map(({chart}) => chart.spec?.layers),
            all("svg:not(button *)").map((drawing) => drawing.innerHTML),
        ]),
    })
    let before
    addEventListener("keydown", () => { before = look() }, true)
    window.changedByKey = () => Object.entries(look())
        .filter(([part, now]) => now !== before[part]).map(([part]) => part)
}"""


def expect_to_fit(page, name):
    area = page.locator(".main-scroll")
    for side, room in zip(("Height", "Width"), area.evaluate(ROOM), strict=True):
        expect(area, name).to_have_js_property(f"scroll{side}", room)


def answer_wrongly(page, lesson):
    options = lesson.text()["options"]
    options.pop(lesson.text()["right"])  # a wrong answer is quoted, and takes more room
    page.get_by_role("button", name=max(options, key=len), exact=True).click()
    expect(page.locator(".said")).to_contain_text("✗ Not")
    expect(page.locator(".veiled")).to_have_count(0)
    expect_to_fit(page, lesson.name)
    if lesson.frame().get("formula"):
        page.get_by_role("button", name="The formula").click()
        expect(page.locator(".formula svg path").nth(5)).to_be_attached()
        assert not page.locator(".formula [data-mjx-error]").count()
        expect_to_fit(page, lesson.name)


def click_through(page, name):
    """Until a press changes nothing here, as when it opens the next lesson. Return what changed."""
    changed = []
    for press in range(100):
        page.keyboard.press("PageDown")
        parts = page.evaluate("changedByKey()")
        if "lesson" in parts or (press and not parts):  # the first may show only the answer's text
            return changed
        changed += parts
        expect_to_fit(page, name)
    raise AssertionError(f"{name} never ends")


def test_page_down_gives_each_lecture_and_every_lesson_fits_a_projector(visit):
    query = "?tab=learn&lesson=contents&present=none"
    page = visit(query, width=1280, height=720, reduced_motion="reduce")
    page.locator(".contents").locator("..").evaluate(WATCH_FIGURES)
    for course in filter(lambda course: course.lessons, COURSES):
        page.get_by_role("link", name=course.lessons[0].title).click()
        for lesson in course.lessons:
            title = page.locator(".lesson-page h1")
            expect(title).to_have_text(lesson.title.replace("f_X", "fX"))
            settle(page)
            expect(page.locator(".figure :is(.bk-Figure, svg):visible").first).to_be_visible()
            expect_to_fit(page, lesson.name)
            answer_wrongly(page, lesson)
            page.get_by_role("button", name="Ask again").click()
            assert "picture" in click_through(page, lesson.name), lesson.name
        page.get_by_role("button", name="Contents").click()

    page.get_by_role("link", name=LESSONS["both"].title).click()
    page.get_by_role("button", name="Open in Explore").click()
    expect(page.locator(".explore .notes")).to_contain_text("y · Too wide")
    assert "walk=direct" in page.url and "w.y=1" in page.url


def test_a_clicker_moves_through_a_lesson_whose_link_holds_its_dials(visit):
    page = visit("?tab=learn&lesson=crowding&dial.x=0.4&dial.no=1", reduced_motion="reduce")
    expect(page.get_by_text("no=1 was ignored")).to_be_visible()
    expect(page.get_by_role("slider", name="x")).to_have_attribute("aria-valuetext", "0.4")
    page.get_by_role("tab", name="Learn").click()
    page.keyboard.press("ArrowRight")
    expect(page).to_have_url(re.compile("dial.x=1.8&dial.divide=true"))
    page.keyboard.press("PageDown")
    page.keyboard.press("PageDown")
    expect(page.get_by_role("heading", level=1)).to_have_text("Blur against noise")
    expect(page).not_to_have_url(re.compile("dial"))
    page.keyboard.press("PageUp")
    expect(page.get_by_role("heading", level=1)).to_contain_text("Why divide")


def test_a_question_can_be_asked_again(visit):
    page = visit("?tab=learn&lesson=crowding&dial.x=0.4", reduced_motion="reduce")
    page.get_by_role("button", name="Ask again").click()
    expect(page.get_by_role("slider", name="x")).to_have_attribute("aria-valuetext", "0")
    expect(page).not_to_have_url(re.compile("dial"))
    page.keyboard.press("PageDown")
    expect(page.locator(".said")).to_be_visible()
    page.keyboard.press("PageUp")
    expect(page).not_to_have_url(re.compile("dial"))
    page.reload()
    expect(page.get_by_role("button", name="Just show me")).to_be_visible()


def test_a_clicker_plays_the_game_as_the_rodeo_does_and_then_too_narrowly(visit):
    page = visit("?tab=learn&lesson=yourself", reduced_motion="reduce")
    expect(page.locator(".game")).to_be_visible()
    for _ in range(12):
        if not page.locator(".game .finding").count():
            page.keyboard.press("PageDown")
    you, rodeo = (page.locator(".game tr").nth(i).locator("td + td") for i in (1, 2))
    expect(you).to_have_text(rodeo.all_inner_texts())
    page.keyboard.press("PageDown")
    expect(page.locator(".game .finding")).to_contain_text("times as much as the Rodeo's")
    page.keyboard.press("PageUp")
    expect(page.locator(".game .finding")).to_contain_text("about as well")


def test_static_lessons_work_from_a_folder_with_the_network_off(visit, tmp_path):
    assert main(["site", str(tmp_path / "site")]) == 0
    index = (tmp_path / "site" / "index.html").as_uri()
    page = visit(address=index, offline=True, reduced_motion="reduce")
    page.get_by_role("link", name="Why one window fails").click()
    page.get_by_role("button", name="Stays the same").click()
    expect(page.locator(".said")).to_contain_text("The answer is: Runs out")
    expect(page.locator(".finding")).to_contain_text("the window is empty")
    expect(page.locator(".chart .bk-Figure")).to_have_count(3)
    drag(page, "plot:2", (0.45, 0.4), (0.05, 0.4))  # to x2 = −1, on an axis from −1.1
    expect(page).to_have_url(re.compile("#irrelevant=5&first=0.2&others=1$"))
    page.reload()
    expect(page.locator(".finding")).to_contain_text("Enough rows")
    page.locator("abbr", has_text="truth").first.focus()
    page.keyboard.press("Shift+Tab")
    expect(page.get_by_role("tooltip")).to_contain_text("The stretch around a chosen value")
    page.get_by_role("button", name="Next ›").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("A bump on each row")

    page.get_by_label("Lesson", exact=True).select_option("direct")
    page.get_by_role("button", name="Just show me").click()
    page.get_by_label("Speed").select_option("4")
    expect(page.locator(".sentence")).to_contain_text("The walk has ended: x1 and y narrowed")
    page.get_by_role("button", name="The formula").click()
    expect(page.locator(".formula svg")).to_have_attribute("aria-label", re.compile(r"0\.088\^2"))
    page.get_by_role("button", name="First step").click()
    expect(page.locator(".formula svg")).to_have_attribute("aria-label", re.compile(r"0\.34\^2"))

    page.get_by_role("button", name="Next ›").click()
    page.get_by_role("button", name="The noise would be large").click()
    expect(page.locator(".said")).to_contain_text("Right:")
    for move in ["Narrow x2"] * 5 + ["Stop x1", "Stop x2", "Stop y"]:
        page.get_by_role("button", name=move).click()
    expect(page.locator(".game .finding")).to_contain_text("times as much as the Rodeo's")
    page.goto(index.replace("index.html", "twin.html"))
    expect(page.get_by_role("heading", level=1)).to_have_text("The picture behind a verdict")


def test_every_exercise_fits_a_projector_before_and_after_its_answer(visit):
    page = visit("?tab=learn&lesson=effects&present=none", width=1280, height=720)
    page.get_by_role("button", name="Exercises ›").click()
    for name, exercise in EXERCISES.items():
        page.get_by_label("Exercise", exact=True).select_option(name)
        expect(page.get_by_text(exercise.text()["task"])).to_be_visible()
        settle(page)
        expect(page.locator("[data-chart=path] .bk-Figure")).to_be_in_viewport(ratio=1)
        expect_to_fit(page, name)
        expect(page.locator(".role", has_text=re.compile("matter"))).to_have_count(0)
        top, _ = page.locator("[data-chart='slice:y']").evaluate(TOP_AND_HEIGHT)
        page.get_by_role("button", name="Commit").click()
        expect(page.get_by_text(exercise.text()["answer"][0])).to_be_visible()
        expect(page.get_by_text("you left it out").first).to_be_visible()
        settle(page)
        expect_to_fit(page, name)
        new_top, height = page.locator("[data-chart='slice:y']").evaluate(TOP_AND_HEIGHT)
        assert new_top < 1.5 * top and height > 75, name


def test_exercises_on_a_phone_keep_their_marks_and_follow_back(visit):
    page = visit("?tab=learn&exercise=blind", **PHONE)
    page.get_by_role("checkbox", name="B").check()
    page.get_by_role("button", name="Commit").click()
    assert page.get_by_role("button", name="A", exact=True).bounding_box()["width"] >= 44
    page.get_by_role("button", name="Next ›").click()
    expect(page).to_have_url(re.compile("exercise=alarms"))
    page.go_back()
    expect(page.get_by_text("3 of 3 right.")).to_be_visible()
    page.reload()
    expect(page.get_by_text("3 of 3 right.")).to_be_visible()
    page.get_by_role("button", name="Try again").click()
    expect(page.get_by_role("checkbox", name="B")).not_to_be_checked()
    expect(page.locator(".headline")).not_to_contain_text("truth")


def test_a_mystery_shows_its_truth_once_the_student_commits(visit):
    page = visit("?d1=3&n=5000", permissions=["clipboard-read", "clipboard-write"])
    page.get_by_role("button", name="Make it a mystery").click()
    expect(page.get_by_text("For practice, not for an exam")).to_be_visible()
    expect(page.locator(".headline")).not_to_contain_text("truth")
    for name in ("x1", "x2", "x3"):
        page.get_by_role("checkbox", name=name).check()
    page.get_by_role("button", name="Leave").click()
    expect(page.get_by_text("Leaving gives the answer away")).to_be_visible()
    page.get_by_role("button", name="Stay").click()
    page.get_by_role("button", name="Commit").click()
    expect(page.get_by_text("1 of 3 right.")).to_be_visible()
    expect(page.locator(".headline")).to_contain_text("the truth is 0.798")
    page.get_by_role("button", name="Copy link").click()
    copied = page.evaluate("navigator.clipboard.readText()")
    assert "mystery=" in copied and "answer=" not in copied
    page.get_by_role("button", name="Leave").click()
    expect(page.get_by_text("In the mystery that you left, y depended on")).to_be_visible()


def test_a_clicker_steps_through_a_walk_that_is_presented(visit):
    page = visit("?d1=2&n=5000&present=a", width=1280, height=720)
    settle(page)
    page.get_by_role("textbox", name="a value").focus()
    for key, step in [("PageDown", 0), ("PageDown", 1), ("PageDown", 2), ("PageUp", 1)]:
        page.keyboard.press(key)
        expect(page.locator(".counter")).to_contain_text(f"step {step} of")


def test_a_copied_link_restores_the_screen(visit):
    page = visit("?seed=many&d1=2", permissions=["clipboard-read", "clipboard-write"])
    expect(page.get_by_text("seed=many was ignored")).to_be_visible()
    settle(page)
    choose(page, "Example", "two peaks")
    settle(page)
    type_into(page, "a value", "-1")
    type_into(page, "w: x1", "-0.35")
    settle(page)
    page.get_by_label("Step", exact=True).fill("3")
    page.get_by_role("button", name="Toggle theme").click()
    page.get_by_role("button", name="Present", exact=True).click()
    page.get_by_role("checkbox", name="a, strictness").check()
    page.get_by_role("button", name="Start", exact=True).click()
    settle(page)
    page.get_by_role("button", name="Copy link").click()
    copy = visit(address=page.evaluate("navigator.clipboard.readText()"), width=1280, height=720)
    settle(copy)
    assert copy.url == page.url and "step=3" in copy.url
    assert charted(copy, "slice:y", "estimate") == charted(page, "slice:y", "estimate")
    expect(copy.locator(".sentence")).to_have_text(page.locator(".sentence").inner_text())
    expect(copy.locator(".page.mui-dark")).to_be_attached()
    expect(copy.get_by_role("slider")).to_have_count(2)  # a, and the player's
    expect_to_fit(copy, "the copy")


def test_an_experiment_draws_says_what_it_found_and_downloads(visit):
    page = visit("?tab=experiments&experiment=curse")
    expect(page.get_by_text("Found. At least three estimates in four")).to_be_visible()
    expect(page.locator(".bk-Figure:visible")).to_have_count(1)
    with page.expect_download() as download:
        page.get_by_role("button", name="Rows as CSV").click()
    assert len(pd.read_csv(download.value.path())) == 11 * 12
