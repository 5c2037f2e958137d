"""The scripts reach inside BokehJS. Each patch must still bite, and still be needed."""

from scripts.browser import settle

# How often Bokeh measures the axes for one frame in which they stay, and one in which they change.
MEASURES = """(el) => {
    const {view} = el.chart, axis = view.axis_views[0].layout, real = axis.has_size_changed
    let count = 0
    axis.has_size_changed = () => { count += 1; return false }
    const counted = (act) => { count = 0; act(); view.repaint(); return count }
    const counts = {
        still: counted(() => { el.chart.axesChanged = false }),
        changed: counted(() => { el.chart.axesChanged = true }),
        unpatched: counted(() => { delete view._invalidate_layout_if_needed }),
    }
    axis.has_size_changed = real
    return counts
}"""
REGISTERED = "({chart}) => Bokeh.index.get_one(chart.plot) === chart.view"


def test_charts_and_formulas_find_what_they_use_of_bokeh(visit):
    page = visit("?tab=learn&lesson=bandwidth", reduced_motion="reduce")
    settle(page)
    page.get_by_role("button", name="Just show me").click()
    settle(page)
    chart = page.locator(".chart").first
    assert chart.evaluate(REGISTERED)

    assert chart.evaluate(MEASURES) == {"still": 0, "changed": 1, "unpatched": 1}

    page.get_by_role("button", name="The formula").click()
    page.locator(".formula svg path").first.wait_for(state="attached")
