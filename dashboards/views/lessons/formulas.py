"""Each lesson's formula in TeX, with the numbers now on screen."""

import math

from dashboards.ui.arrays import Floats
from dashboards.ui.text import number
from dashboards.views.walk.results import Exploration
from rodeo_core.kernels import GAUSSIAN

_SYMBOLS = {
    r"\hat f": "f̂ is the estimate",
    r"\hat m": "m̂ is the estimated mean",
    "K_": "K_h is a bump of width h",
    "X_i": "X_i and Y_i are the values of row i",
    "_j": "j is any one column",
    r"\partial": "∂ is a small change",
    r"\Pi h": "Πh is all the bandwidths multiplied together",
    "C ": "C is a constant",
    "n)^": "a sets how strict the test is",
    r"\beta": "β sets the size of a move",
    "{sd}": "the mean and the standard deviation, sd, are over the new samples",
    "{grid": "d n is the work of one try",
    "2s+r": "s is the smoothness, and r columns matter",
    "c^d": "c is the share of the rows that one column's window keeps",
    "{E}": "E is the mean over all samples",
    "{se}": "se measures the noise",
}
_THRESHOLD = r"\lambda_j = C \sqrt{(\log n)^a \,/\, (n\, h_j^2\, \Pi h)}"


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


def plain_sum(n: int, crowd: float) -> str:
    return _lines(
        rf"\frac1{{{n}}} \sum_i K_h(x - X_i)\, K_h(y - Y_i)",
        rf"\approx f_X(x) \cdot f(y \mid x) = {crowd:.2f} \cdot f(y \mid x)",
    )


def divided_sum(n: int, h_x: float, h_y: float) -> str:
    return _lines(
        rf"\hat f(y \mid x) = \frac1{{{n}}} \sum_i "
        r"\frac{K_{h_x}(x - X_i)\, K_{h_y}(y - Y_i)}{f_X(X_i)}",
        rf"h_x = {_tex(h_x)}, \quad h_y = {_tex(h_y)}",
    )


def slope(first: float, second: float) -> str:
    return _lines(
        r"Z_j = \partial \hat f_h(w) \,/\, \partial h_j",
        rf"Z_{{x_1}} = {_tex(first)}, \quad Z_{{x_2}} = {_tex(second)}",
    )


def threshold(n: int, a: float, h: Floats, limit: float) -> str:
    """Of the last column."""
    c = GAUSSIAN.threshold_constant(len(h))
    return _lines(
        _THRESHOLD,
        rf"= {_tex(c)} \sqrt{{\frac{{{_tex(math.log(n), 3)}^{{{_tex(a)}}}}}"
        rf"{{{_tex(n)} \cdot {_tex(h[-1])}^2 \cdot {_tex(h.prod())}}}}} = {_tex(limit)}",
    )


def reverse_step(result: Exploration, step: int) -> str:
    steps = result.trace.steps
    first, last = steps[0].bandwidth[1], steps[step].bandwidth[1]
    count = round(math.log(first / last) / math.log(0.8))
    return _lines(
        r"|Z_j| \le \lambda_j \text{ at } h_j/\beta \;\Rightarrow\; h_j \leftarrow h_j/\beta",
        rf"h_{{x_2}} = {_tex(first)} \,/\, 0.8^{{{count}}} = {_tex(last)}",
    )


def direct_step(result: Exploration, step: int) -> str:
    h, dataset, estimator = (
        result.trace.steps[step].bandwidth,
        result.fit.dataset,
        result.fit.estimator,
    )
    limit = estimator.probe(*dataset.split(result.point), h).threshold[0, -1]
    return threshold(len(dataset.Y), estimator.a_, h, limit).replace("_j", "_y")


def tuning(result: Exploration) -> str:
    estimator, n = result.fit.estimator, len(result.fit.dataset.Y)
    level = math.log(n) ** (estimator.a_ / 2)
    return _lines(
        rf"\lambda \propto (\log n)^{{a/2}} "
        rf"= {_tex(math.log(n), 3)}^{{{_tex(estimator.a_ / 2)}}} = {_tex(level)}",
        rf"h_j = h_0\, \beta^k = {_tex(estimator.h0_)} \cdot {_tex(estimator.beta)}^k",
    )


def local_line(n: int, z: Floats, limit: Floats) -> str:
    return _lines(
        r"Z_j = \partial \hat m_h(w) \,/\, \partial h_j, \quad "
        rf"\lambda_j = \sqrt{{\log {_tex(n)}}} \cdot \mathrm{{se}}(Z_j)",
        *(
            rf"Z_{{x_{j}}} = {_tex(slope)}, \quad \lambda_{{x_{j}}} = {_tex(bar)}"
            for j, (slope, bar) in enumerate(zip(z, limit, strict=True), 1)
        ),
    )


def signal_and_noise(signal: float, noise: float) -> str:
    return _lines(
        rf"\text{{signal}} = |\mathrm{{mean}}(Z / \lambda)| = {_tex(signal)}",
        rf"\text{{noise}} = \mathrm{{sd}}(Z / \lambda) = {_tex(noise)}",
    )


def studentized(n: int) -> str:
    return _lines(
        r"\lambda_j = (\log n)^{a/2} \cdot \mathrm{se}(Z_j)",
        rf"= \sqrt{{\log {_tex(n)}}} \cdot \mathrm{{se}}(Z_j) "
        rf"= {_tex(math.log(n) ** 0.5, 3)} \cdot \mathrm{{se}}(Z_j)",
    )


def costs(side: int, d: int, tries: int) -> str:
    return _lines(
        rf"\text{{grid: }} d\,n \cdot [\log n]^d \approx d\,n \cdot {side}^{d}",
        rf"\text{{walk: }} d\,n \cdot O(\log n), \text{{ here }} d\,n \cdot {tries}",
    )


def rate(s: float, r: int) -> str:
    return _lines(
        r"\text{error} \le C \, ((\log n)^a / n)^{s/(2s+r)}",
        rf"s/(2s+r) = {s:g}/{2 * s + r:g} = {s / (2 * s + r):.2f}",
    )


def growing_signal() -> str:
    """The theorem's assumption on each relevant column."""
    return _lines(
        r"h_k \le h'_k \text{ in every column}",
        r"\Rightarrow\; |\mathrm{E}\, Z_j(h)| \le |\mathrm{E}\, Z_j(h')|",
    )


def room(n: int) -> str:
    return _lines(
        r"\text{rows} \approx n\, c^d \ge 1",
        rf"\Rightarrow\; d \le \frac{{\log n}}{{\log(1/c)}}, \quad \log n = {_tex(math.log(n))}",
    )
