"""Each lesson's formula in TeX, with the numbers now on screen."""

import math

from dashboards.ui.text import number
from dashboards.views.walk.results import Exploration
from rodeo_core.kernels import GAUSSIAN

_SYMBOLS = {
    r"\hat f": "f̂ is the estimate",
    "K_h": "K_h is a bump of width h",
    "X_i": "X_i and Y_i are the values of row i",
    "_j": "j is any one column",
    r"\partial": "∂ is a small change",
    r"\Pi h": "Πh is all the bandwidths multiplied together",
    "d =": "d is the number of columns",
    "C ": "C is a constant",
    "n)^": "a sets how strict the test is",
    r"\beta": "β sets the size of a move",
    "{se}": "se measures the noise",
}
SLOPE = r"Z_j = \partial \hat f_h(w) \,/\, \partial h_j"
THRESHOLD = r"\lambda_j = C \sqrt{(\log n)^a \,/\, (n\, h_j^2\, \Pi h)}"


def _tex(value: float, digits: int = 2) -> str:
    if value and not 1e-4 <= abs(value) < 1e7:
        mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
        return rf"{mantissa}\times 10^{{{int(exponent)}}}"
    return number(value, digits).replace("−", "-").replace(",", "{,}")


def _lines(*lines: str) -> str:
    return r"\begin{gathered}" + r"\\[6pt]".join(lines) + r"\end{gathered}"


def key(tex: str) -> str:
    """What the symbols of this formula stand for."""
    return "; ".join(meaning for symbol, meaning in _SYMBOLS.items() if symbol in tex) + "."


def sum_of_bumps(divided: bool) -> str:
    bump = r"K_h(x - X_i)\, K_h(y - Y_i)"
    if divided:
        return rf"\hat f_h(y \mid x) = \frac1n \sum_i \frac{{{bump}}}{{f_X(X_i)}}"
    return rf"\frac1n \sum_i {bump}"


def reverse_step(result: Exploration) -> str:
    trace = result.trace
    first, last = trace.steps[0].bandwidth[1], trace.bandwidth[1]
    count = round(math.log(first / last) / math.log(0.8))
    return _lines(
        r"|Z_j| \le \lambda_j \text{ at } h_j/\beta \;\Rightarrow\; h_j \leftarrow h_j/\beta",
        rf"h_{{x_2}} = {_tex(first)} \,/\, 0.8^{{{count}}} = {_tex(last)}",
    )


def direct_step(result: Exploration) -> str:
    end, n = result.trace.steps[-1], len(result.fit.dataset.Y)
    c, a = GAUSSIAN.threshold_constant(len(end.z)), result.fit.estimator.a_
    volume, h = _tex(end.bandwidth.prod()), _tex(end.bandwidth[-1])
    return _lines(
        THRESHOLD,
        rf"\lambda_y = {_tex(c)} \sqrt{{\frac{{{_tex(math.log(n), 3)}^{{{_tex(a)}}}}}"
        rf"{{{_tex(n)} \cdot {h}^2 \cdot {volume}}}}} = {_tex(end.threshold[-1])}",
    )


def tuning(result: Exploration) -> str:
    estimator, n = result.fit.estimator, len(result.fit.dataset.Y)
    level = math.log(n) ** (estimator.a_ / 2)
    return _lines(
        rf"\lambda \propto (\log n)^{{a/2}} "
        rf"= {_tex(math.log(n), 3)}^{{{_tex(estimator.a_ / 2)}}} = {_tex(level)}",
        rf"h_j = h_0\, \beta^k = {_tex(estimator.h0_)} \cdot {_tex(estimator.beta)}^k",
    )


def room(result: Exploration) -> str:
    h, n = result.trace.bandwidth, len(result.fit.dataset.Y)
    stop = result.fit.estimator.min_volume_
    signs = ["<" if less else ">" for less in (len(h) < math.log(n), h.prod() < stop)]
    return _lines(
        rf"d = {len(h)} {signs[0]} \log n = {_tex(math.log(n), 3)}",
        rf"\Pi h = {_tex(h.prod())} {signs[1]} \frac{{(\log n)^{{1+a}}}}{{n}} = {_tex(stop)}",
    )


def studentized(n: int) -> str:
    return _lines(
        r"\lambda_j = (\log n)^{a/2} \cdot \mathrm{se}(Z_j)",
        rf"= \sqrt{{\log {_tex(n)}}} \cdot \mathrm{{se}}(Z_j) "
        rf"= {_tex(math.log(n) ** 0.5, 3)} \cdot \mathrm{{se}}(Z_j)",
    )
