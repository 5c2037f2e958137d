"""The method's words and symbols. The browser explains them where they occur."""

from html import escape

WALK_NAMES = {"revdir": "RevDir", "direct": "Direct", "reverse": "Reverse"}

GLOSSARY = {
    "row": "One case in the table, drawn as one dot.",
    "window": "The stretch around a chosen value in which rows count. Nearer rows count more.",
    "weight": "How much a row counts: most at the window's centre, fading with distance.",
    "bump": "A small bell curve put on a row's value of y. Books call its shape the kernel.",
    "density": "A curve that is high where values are likely. The area under it is 1.",
    "estimate": "Our guess at the density or the mean of y, made from the rows alone.",
    "bandwidth": "A width: how far along one column a row may lie and still count.",
    "h": "A bandwidth: how far along one column a row may lie and still count.",
    "f_X": "How crowded the rows are at a value of x: the density of x.",
    "n": "The number of rows.",
    "truth": "What the model behind the rows really gives. It is known only for made-up data.",
    "noise": "Wiggles that come from the luck of this sample. Also called variance.",
    "blur": "Error that comes from mixing in rows that are too far away. Also called bias.",
    "ideal": "The bandwidth of least error, where blur and noise balance. It needs the truth.",
    "w": "Where the estimate is made: one value for each x and, for a density, one for y.",
    "slice": "The estimate as one column varies while all the others stay at w.",
    "Z": "How fast the estimate at w changes when this column's bandwidth changes.",
    "λ": "The threshold: how large Z could be from noise alone.",
    "fire": "|Z| is above λ: the estimate reacts to this column's bandwidth.",
    "quiet": "|Z| is at most λ: the estimate reacts to this bandwidth no more than noise would.",
    "walk": "The series of tests and moves that chooses the bandwidths at w.",
    "h₀": "The bandwidth every column starts from. Endings are read against its automatic value.",
    "Reverse": "The step that widens each quiet column for as long as it stays quiet.",
    "cap": "The widest bandwidth allowed.",
    "Direct": "The step that narrows each column that fires until it is quiet.",
    "narrowed": "An ending: the column's test fired, and it ended below the automatic h₀.",
    "resisted": "An ending: its own test stopped it on the way up. No detection, and no miss.",
    "ignored": "An ending: the column's test stayed quiet, and it widened to the cap.",
    "cut short": "An ending: a stop halted the column, so the walk could not tell.",
    "RevDir": "The Rodeo's usual walk: from a middling start, the Reverse step, then the Direct.",
    "a": "How strict the test is. A larger a means wider bandwidths and a smoother estimate.",
    "β": "The size of a move: a bandwidth is multiplied or divided by β. Nearer 1 is finer.",
    "emergency stop": "It ends the walk when the window, over all columns, has got too small.",
    "studentized": "With λ measured from the rows themselves, rather than taken from theory.",
    "twin": "A made-up copy of a column, linked to the other columns alike but not itself to y.",
}


def symbol(name: str) -> str:
    """A symbol as HTML, with its meaning as a tooltip."""
    shown = "f<sub>X</sub>" if name == "f_X" else name
    return f'<abbr title="{escape(GLOSSARY[name])}">{shown}</abbr>'
