"""What one dear link costs the server with no click: processor time and peak memory. Linux only.

Each link gets a new server, which has shown the opening screen. Arguments replace the variants.
"""

import os
import re
import sys
from pathlib import Path

from playwright.sync_api import Browser

from scripts.browser import chromium, new_page, serving, settle

LINK = "d1=12&n=200000&beta=0.97&h0=0.001"
VARIANTS = (
    "view=map",
    "view=tuning",
    "view=slices",
    "view=map&estimator=studentized",
    "view=map&estimator=regression",
)


def processor_seconds(pid: int) -> float:
    user, system = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def peak_megabytes(pid: int) -> float:
    (kilobytes,) = re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())
    return int(kilobytes) / 1000


def measure(browser: Browser, variant: str) -> str:
    with serving() as (url, pid), new_page(browser) as page:
        page.goto(f"{url}?view=slices")
        settle(page)
        seconds, megabytes = processor_seconds(pid), peak_megabytes(pid)
        page.goto(f"{url}?{LINK}&{variant}")
        try:
            settle(page)
            more = ""
        except TimeoutError:
            more = "over "
        seconds, peak = processor_seconds(pid) - seconds, peak_megabytes(pid)
    return f"| {variant} | {more}{seconds:.1f} s | {peak:.0f} MB | {peak - megabytes:.0f} MB |"


if __name__ == "__main__":
    print(f"| {LINK} with | Processor time | Peak memory | Above the opening screen's |")
    with chromium() as browser:
        for variant in sys.argv[1:] or VARIANTS:
            print(measure(browser, variant), flush=True)
