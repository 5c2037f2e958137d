"""How long other visitors are held while one uploads a file near the size limit."""

import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event
from urllib.request import urlopen

import numpy as np
import pandas as pd

from scripts.browser import chromium, new_page, serving, settle

SIZE = 480_000_000


def write_table(path: Path) -> None:
    rows = pd.DataFrame(np.random.default_rng(0).normal(size=(20_000, 12))).add_prefix("x")
    header, block = rows.round(7).to_csv(index=False).encode().split(b"\n", 1)
    with path.open("wb") as file:
        file.writelines([header, b"\n", *[block] * (SIZE // len(block))])


def waits_until(done: Event, url: str) -> list[float]:
    """The seconds that a trivial request takes, asked twenty times a second."""
    waits = []
    while not done.wait(0.05):
        start = time.perf_counter()
        urlopen(f"{url}/metadata").close()
        waits.append(time.perf_counter() - start)
    return waits


if __name__ == "__main__":
    with TemporaryDirectory() as folder, serving() as (url, _), chromium() as browser:
        write_table(path := Path(folder) / "large.csv")
        page, done = new_page(browser), Event()
        page.set_default_timeout(300_000)
        page.goto(f"{url}?data=upload")
        page.locator("input[type=file]").wait_for(state="attached")
        with ThreadPoolExecutor() as pool:
            asking, start = pool.submit(waits_until, done, url), time.perf_counter()
            try:
                page.locator("input[type=file]").set_input_files(path)
                page.get_by_text("large.csv:").wait_for()
                read = time.perf_counter() - start
                settle(page)
            finally:
                done.set()
        waits = asking.result()
        print(f"{path.stat().st_size / 1e6:.0f} MB: sent and read in {read:.0f} s")
        print(f"Others waited: median {np.median(waits):.3f} s, longest {max(waits):.1f} s")
