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
    page.get_by_label("First step").click()
    frames = []
    for _ in range(int(page.get_by_label("Step", exact=True).get_attribute("max") or 0) + 1):
        settle(page)
        frames.append(picture(page))
        page.get_by_label("Next step").click()
    # The finished walk comes first, for viewers that show a still.
    frames = [frames[-1], *frames[:-1]]
    palette = frames[0].quantize(255, Image.Quantize.MEDIANCUT, kmeans=3)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    durations = [2500, *[900] * len(rest)]
    first.save(IMAGES / "walk.gif", save_all=True, append_images=rest, duration=durations, loop=0)


if __name__ == "__main__":
    with serving() as (url, _), chromium() as browser:
        page = new_page(browser, 1280, 720)
        page.goto(f"{url}?v=1")  # a link skips the welcome
        settle(page)
        record_walk(page)
        page = new_page(browser)
        page.goto(f"{url}?data=sample")
        settle(page)
        open_tab(page, "Relevance")
        page.locator(".effects summary").first.click()
        picture(page).save(IMAGES / "relevance.png", optimize=True)
