"""The reply to `plot` as a figure. Pyplot is not used, so no window opens and no global state changes."""

import io
import math
from typing import Any

from matplotlib.figure import Figure
from matplotlib.mathtext import MathTextParser

from liouville.display.rows import integral_sign

_COLOURS = {"integrand": "#1f6fb4", "antiderivative": "#d1600a"}
_POSITIVE, _NEGATIVE, _GUIDE = "#1f6fb4", "#c8342b", "#777777"
_PARTS = {"whole": None, "real": "real part", "imaginary": "imaginary part"}
_WIDTH, _PANEL = 7.0, 2.9  # inches
_TITLE_SIZE, _SMALLEST_TITLE = 14.0, 8.0  # points
_LONGEST_TEXT, _LONGEST_LATEX = 80, 600
_NO_FORMULA = {
    "nonelementary": "it has no elementary antiderivative",
    "unknown": "its integral is not decided",
    "divergent": "the integral diverges",
}

Reply = dict[str, Any]


class Plot(Figure):  # type: ignore[misc]
    """A figure that a notebook shows without `%matplotlib`."""

    def _repr_png_(self) -> bytes:
        buffer = io.BytesIO()
        self.savefig(buffer, format="png")
        return buffer.getvalue()


def draw(reply: Reply, principal_value: bool = False) -> Plot:
    """The request must have asked for LaTeX, and for plain text."""
    panels = list(dict.fromkeys(graph["of"] for graph in reply["graphs"]))
    figure = Plot(figsize=(_WIDTH, _PANEL * len(panels) + 0.9), layout="constrained")
    column = figure.subplots(len(panels), sharex=True, squeeze=False)[:, 0]
    for axes, of in zip(column, panels, strict=True):
        _panel(axes, [graph for graph in reply["graphs"] if graph["of"] == of], reply)
        _title(axes, *_heading(reply, of, principal_value))
    remarks = [f"{name} = {_shortened(value)}" for name, value in reply["values"].items()]
    if not (reply.get("antiderivative") or reply.get("value") or reply.get("approx")):
        remarks.append(_NO_FORMULA.get(reply["status"], "it has no formula"))
    elif reply.get("antiderivative") and len(panels) == 1:
        remarks.append("its antiderivative has no numerical values here")
    label = reply["var"] + (f"    ({', '.join(remarks)})" if remarks else "")
    column[-1].set_xlabel(label, parse_math=False, usetex=False)
    column[-1].set_xlim(*reply["range"])
    return figure


def _panel(axes: Any, graphs: list[Reply], reply: Reply) -> None:
    for graph in graphs:
        colour, is_imaginary = _COLOURS[graph["of"]], graph["part"] == "imaginary"
        # Matplotlib lifts its pen at a NaN.
        points = [point for line in graph["lines"] for point in (*line, (math.nan, math.nan))]
        xs, ys = [x for x, _ in points], [y for _, y in points]
        axes.plot(xs, ys, "--" if is_imaginary else "-", color=colour, label=_PARTS[graph["part"]])
        for x in graph["poles"]:
            axes.axvline(x, color=_GUIDE, linestyle=":", linewidth=1)
        if graph["open_ends"]:
            axes.plot(*zip(*graph["open_ends"], strict=True), "o", color=colour, markerfacecolor="white", markersize=4)
        if reply["shaded"]:
            _shade(axes, xs, ys, reply["shaded"], alpha=0.1 if is_imaginary else 0.25)
    heights = [y for graph in graphs for y in graph["window"]] + ([0.0] if reply["shaded"] else [])
    bottom, top = min(heights), max(heights)
    margin = 0.06 * (top - bottom) if top - bottom > 1e-12 * abs(top) else abs(top) or 1.0
    axes.set_ylim(bottom - margin, top + margin)
    axes.axhline(0, color="black", linewidth=0.6, zorder=1)
    axes.grid(alpha=0.25)
    axes.spines[["top", "right"]].set_visible(False)
    if any(graph["part"] != "whole" for graph in graphs):
        axes.legend(loc="upper right")


def _shade(axes: Any, xs: list[float], ys: list[float], limits: list[float], alpha: float) -> None:
    """One colour for what adds to the integral, and one for what takes from it."""
    lower, upper = limits
    inside = [y if min(limits) <= x <= max(limits) else math.nan for x, y in zip(xs, ys, strict=True)]
    above, below = (_POSITIVE, _NEGATIVE) if lower <= upper else (_NEGATIVE, _POSITIVE)
    for sign, colour in ((1, above), (-1, below)):
        heights = [0.0 if y * sign < 0 else y for y in inside]
        axes.fill_between(xs, heights, color=colour, alpha=alpha, linewidth=0)


def _heading(reply: Reply, of: str, principal_value: bool) -> tuple[str, str]:
    """In LaTeX and in plain text."""
    latex = reply["latex"]
    if not reply["shaded"]:
        name = "f" if of == "integrand" else "F"
        return f"{name}({latex['var']}) = {latex[of]}", f"{name}({reply['var']}) = {reply[of]}"
    typeset = integral_sign(latex, principal_value)
    words = "principal value" if principal_value else "integral"
    text = f"{words} of {_shortened(reply[of], 40)} from {reply['lower']} to {reply['upper']}"
    if reply.get("value"):
        return f"{typeset} = {latex['value']}", f"{text} = {reply['value']}"
    if reply.get("approx"):
        return rf"{typeset} \in \mathtt{{{reply['approx']}}}", f"{text} = {reply['approx']}"
    return typeset, text


def _title(axes: Any, latex: str, text: str) -> None:
    """Matplotlib reads only a part of LaTeX. What it cannot set, or cannot fit, is given as text."""
    math_text = f"${latex}$"
    try:
        width = MathTextParser("path").parse(math_text).width if len(latex) < _LONGEST_LATEX else math.inf
    except (ValueError, RecursionError):
        width = math.inf
    size = min(_TITLE_SIZE, 10 * 0.85 * 72 * _WIDTH / width)  # `width` is in points, at a size of 10
    if size >= _SMALLEST_TITLE:
        axes.set_title(math_text, fontsize=size, pad=10, parse_math=True, usetex=False)
    else:
        axes.set_title(_shortened(text), fontsize=9, parse_math=False, usetex=False)


def _shortened(text: str, length: int = _LONGEST_TEXT) -> str:
    return text if len(text) <= length else text[: length - 1] + "…"
