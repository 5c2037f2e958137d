"""The CDRodeo app: `panel serve app.py --address localhost`."""

from dashboards.page import build_page
from dashboards.session.hosting import own_the_process

own_the_process()
build_page().servable(title="CDRodeo")
