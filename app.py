"""The CDRodeo app: `panel serve app.py --address localhost`."""

from dashboards.page import build_page

build_page().servable(title="CDRodeo")
