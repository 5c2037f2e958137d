"""Records the README's pictures from the real app: `python -m scripts.record`."""

import io

from PIL import Image
from playwright.sync_api import Page

from .browser import ROOT, chromium, new_page, open_tab, serving, settle

IMAGES = ROOT / "docs" / "images"
_WIDTH = 1080


def picture(page: Page) -> Image.Image:
    shot = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    return shot.resize((_WIDTH, shot.height * _WIDTH // shot.width), Image.Resampling.LANCZOS)


def record_walk(page: Page) -> None:
    """One frame per step of the opening walk."""
    last = int(page.get_by_label("Step", exact=True).get_attribute("max") or 0)
    # The finished walk comes first, for viewers that show a still.
    frames = [picture(page)]
    for step in range(last):
        page.get_by_label("Next step" if step else "First step").click()
        settle(page)
        frames.append(picture(page))
    palette = frames[0].quantize(127, Image.Quantize.MEDIANCUT, kmeans=3)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    durations = [2500, *[900] * len(rest)]
    first.save(IMAGES / "walk.gif", save_all=True, append_images=rest, duration=durations, loop=0)


def record_error(page: Page) -> None:
    """A walk that a masked signal stops far from the ideal, with its cause and a remedy."""
    page.locator(".error-verdict", has_text="Masked").wait_for()
    page.locator(".remedy:visible").first.wait_for()
    settle(page)
    picture(page).save(IMAGES / "error.png", optimize=True)


def record_relevance(page: Page) -> None:
    """The findings on the bundled table, with the first one's added-variable plot."""
    open_tab(page, "Relevance")
    page.locator(".effects summary").first.click()
    settle(page)
    page.mouse.move(0, 0)
    picture(page).save(IMAGES / "relevance.png", optimize=True)


if __name__ == "__main__":
    with serving() as (url, _), chromium() as browser:
        for record, query, size in (
            (record_walk, "v=1", (1280, 720)),  # a link skips the welcome
            (
                record_error,
                "example=formula&mean=3*x1^2&sd=0.5&n=20000&w.x1=1&w.y=3&view=error",
                (1440, 900),
            ),
            (record_relevance, "data=sample", (1440, 900)),
        ):
            # Without motion, no frame is caught between two steps.
            page = new_page(browser, *size, reduced_motion="reduce")
            page.goto(f"{url}?{query}")
            settle(page)
            record(page)
            page.close()
