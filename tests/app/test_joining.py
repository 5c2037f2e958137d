import pytest

from dashboards.ui.joining import join
from dashboards.ui.resources import ASSETS, scripts

TOOLS = "export const one = 1\nexport async function two() {}\nconst hidden = 3\n"


def joined(main, *before):
    return join([*before, "main"], {"tools": TOOLS, "main": main}.get)


@pytest.mark.parametrize("before", [(), ("tools",)])
def test_an_imported_script_comes_first_and_once_and_only_render_stays_exported(before):
    main = 'import {\n  one,\n  two,\n} from "./tools.js"\nexport function render() {}\n'
    assert joined(main, *before) == TOOLS.replace("export ", "") + "\nexport function render() {}\n"


@pytest.mark.parametrize(
    ("main", "problem"),
    [
        ('import {hidden} from "./tools.js"\n', "tools.js does not export 'hidden'"),
        ('import "./tools.js"\nfunction hidden() {}\n', "Both tools.js and main.js declare hidden"),
        ('import {one as uno} from "./tools.js"\n', "does not export 'as'"),
        ('import * as tools from "./tools.js"\n', "cannot join"),
        ("export default 1\n", "cannot join"),
    ],
)
def test_what_would_break_in_the_browser_is_refused(main, problem):
    with pytest.raises(ValueError, match=problem):
        joined(main)


def test_every_script_can_be_joined():
    for path in (ASSETS / "js").glob("*.js"):
        assert "\nimport " not in f"\n{scripts(path.stem)}"
