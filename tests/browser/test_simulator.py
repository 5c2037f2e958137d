from playwright.sync_api import expect
from tables import IMG

from scripts import browser as tools

SCRIPT = """
import sys

import dashboards
from rodeo_core import examples

def simulate(n, rng):
    x = rng.normal(size=(2, n))
    return {NAME: x[0], "idle": x[1]}, {"theta": rng.normal(3 * x[0])}

own = examples.from_simulator(simulate, relevant=[NAME])
dashboards.show(own, n=1000, port=int(sys.argv[-1]), browser=False)
"""


def test_a_simulator_is_explored_and_its_link_says_elsewhere_what_it_lacks(visit):
    with tools.serving("-c", SCRIPT.replace("NAME", repr(IMG))) as (url, _):
        page = visit(address=url, reduced_motion="reduce")
        expect(page.get_by_text("Each ending recurs in")).to_contain_text("true density (pdf)")
        expect(page.get_by_text("You said that y depends on")).to_contain_text("<img")
        expect(page.get_by_role("button", name="Error")).to_be_hidden()
        page.get_by_role("button", name="New sample").click()
        page.wait_for_url("**seed=1**")
        tools.settle(page)
        query = "?" + page.url.partition("?")[2]
        page.context.close()
    expect(visit(query).get_by_text("needs a model that was opened from Python")).to_be_visible()
