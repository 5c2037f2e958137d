"""The CDRodeo app: `panel serve app.py --address localhost`."""

from dashboards.page import build_page
from dashboards.session.hosting import freeze_libraries

freeze_libraries()
build_page().servable(title="CDRodeo")
