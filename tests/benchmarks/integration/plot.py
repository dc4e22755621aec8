"""A self-contained SVG: the share of problems solved within a time, one panel a family and one line a system."""

import math
from html import escape

from tests.benchmarks.integration.report import solved_times

# Okabe and Ito's colours, with dashes for print.
_STROKES = {
    "Liouville": 'stroke="#0072b2" stroke-width="2.6"',
    "FriCAS": 'stroke="#d55e00" stroke-width="1.6"',
    "Maxima": 'stroke="#009e73" stroke-width="1.6" stroke-dasharray="6 2"',
    "Giac": 'stroke="#cc79a7" stroke-width="1.6" stroke-dasharray="2 2"',
    "SymPy": 'stroke="#555555" stroke-width="1.2"',
}
_WIDTH, _HEIGHT = 230, 140  # of a panel's axes
_LEFT, _RIGHT, _ABOVE, _BELOW = 46, 18, 28, 26  # around them
_HEADER, _COLUMNS, _LEGEND_ENTRY = 56, 3, 140


def _text(x, y, words, anchor="start", style='fill="#444"'):
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}" {style}>{escape(words)}</text>'


def _panel(title, records, shortest, longest):
    def across(seconds):
        return _WIDTH * math.log(min(seconds, longest) / shortest) / math.log(longest / shortest)

    yield _text(0, -9, f"{title} ({len(records)})", style='font-weight="bold" font-size="12"')
    for percent in range(0, 101, 25):
        y = _HEIGHT * (1 - percent / 100)
        yield f'<path d="M0 {y:.0f}H{_WIDTH}" stroke="#e2e2e2"/>' + _text(-6, y + 4, f"{percent}%", "end")
    for exponent in range(round(math.log10(shortest)), math.floor(math.log10(longest)) + 1):
        seconds = 10.0**exponent
        label = f"{seconds:g} s" if exponent >= 0 else f"{1e3 * seconds:g} ms"
        yield f'<path d="M{across(seconds):.0f} 0V{_HEIGHT}" stroke="#e2e2e2"/>'
        yield _text(across(seconds), _HEIGHT + 16, label, "middle")
    for system in reversed(records[0]["results"]):
        times = sorted(solved_times(records, system).values())
        # One step for each pixel keeps the file small, whatever the sample.
        steps = {round(across(time)): _HEIGHT * (1 - count / len(records)) for count, time in enumerate(times, 1)}
        path = "".join(f"H{x}V{y:.1f}" for x, y in steps.items())
        yield f'<path d="M0 {_HEIGHT}{path}H{_WIDTH}" fill="none" {_STROKES[system]}/>'


def svg(families, versions, timeout):
    times = [t for records in families.values() for name in versions for t in solved_times(records, name).values()]
    shortest = 10.0 ** math.floor(math.log10(min([timeout / 10, *times])))
    columns = 2 if len(families) == 4 else min(_COLUMNS, len(families))
    pitch_x, pitch_y = _LEFT + _WIDTH + _RIGHT, _ABOVE + _HEIGHT + _BELOW
    width = max(columns * pitch_x, _LEFT + _LEGEND_ENTRY * len(versions), 420)
    height = _HEADER + math.ceil(len(families) / columns) * pitch_y + 6
    title = "Problems solved correctly within a given time each"
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" '
        'font-family="Helvetica, Arial, DejaVu Sans, sans-serif" font-size="11">',
        f'<title>{title}</title><rect width="{width}" height="{height}" fill="white"/>',
        _text(_LEFT, 22, title, style='font-size="14"'),
    ]
    for index, (system, version) in enumerate(versions.items()):
        x = _LEFT + _LEGEND_ENTRY * index
        parts.append(f'<path d="M{x} 42h24" {_STROKES[system]}/>' + _text(x + 30, 46, f"{system} {version}"))
    for index, (name, records) in enumerate(families.items()):
        row, column = divmod(index, columns)
        parts.append(f'<g transform="translate({column * pitch_x + _LEFT} {_HEADER + row * pitch_y + _ABOVE})">')
        parts += [*_panel(name, records, shortest, timeout), "</g>"]
    return "\n".join([*parts, "</svg>\n"])
