"""How every screen names and draws the four ways in which a column's walk can end.

The columns have taken the hues, so an ending is a strength of grey: the earlier a column's test
fired, the more its shade stands out from the page, whether the page is light or dark.
"""

from dataclasses import dataclass

from rodeo_core.trace import ENDINGS

GREY = "#808080"


@dataclass(frozen=True)
class Ending:
    """One ending's words and look.

    Attributes
    ----------
    word : str
        Its name in `rodeo_core.trace.ENDINGS`.
    meaning : str
        One line, which reads on from "word: ".
    glyph : str
        One character, to go before the word or on a plot.
    strength : float
        The opacity of its shade.
    hatched : bool
        Whether stripes lie over the shade. They set apart the ending that is no reading at all.
    """

    word: str
    meaning: str
    glyph: str
    strength: float
    hatched: bool = False

    @property
    def label(self) -> str:
        """The glyph and the word."""
        return f"{self.glyph}\N{NO-BREAK SPACE}{self.word}"

    @property
    def shade(self) -> str:
        """A translucent colour, for a plot that does not know the theme."""
        return f"{GREY}{round(255 * self.strength):02x}"

    @property
    def hatch(self) -> str:
        """Bokeh's `hatch_pattern`, to be drawn in `GREY`."""
        return "/" if self.hatched else " "

    @property
    def background(self) -> str:
        """The shade and its stripes, as the value of a CSS `background`."""
        stripes = f"repeating-linear-gradient(135deg, {GREY} 0 1px, transparent 1px 4px)"
        return f"{stripes}, {self.shade}" if self.hatched else self.shade


NARROWED = Ending("narrowed", "its test fired, and its bandwidth ended below the start", "▼", 1.0)
RESISTED = Ending("resisted", "it widened until its own test stopped it", "■", 0.52)
IGNORED = Ending("ignored", "its test stayed quiet, and it widened to the cap", "△", 0.16)
CUT_SHORT = Ending("cut short", "a stop ended it, so the walk could not tell", "?", 0.0, True)

BY_WORD = {ending.word: ending for ending in (NARROWED, RESISTED, IGNORED, CUT_SHORT)}
IN_ORDER = tuple(BY_WORD[word] for word in ENDINGS)  # as the core's arrays number them
