"""A static page with a chart for each benchmark of a history."""

from html import escape
from pathlib import Path
from string import Template

from .record import Record, unit

LEFT, RIGHT, TOP, BOTTOM = 40, 290, 10, 130
SHOWN = 120  # runs


def line(kind: str, x1: float, y1: float, x2: float, y2: float) -> str:
    return f'<line class="{kind}" x1="{x1:.1f}" y1="{y1:.1f}" x2="{x2:.1f}" y2="{y2:.1f}"/>'


def label(text: str, x: float, y: float, anchor: str = "end") -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{escape(text)}</text>'


def chart(name: str, records: list[Record]) -> str:
    highest = 1.15 * max(record.median(name) for record in records)

    def height(time: float) -> float:
        return BOTTOM - (BOTTOM - TOP) * min(time / highest, 1)

    parts, points = [], []
    for part in 0, 0.5, 1:
        y = height(part * highest)
        parts += [line("axis", LEFT, y, RIGHT, y), label(f"{part * highest:.3g}", LEFT - 4, y + 3)]
    for i, record in enumerate(records):
        x, time = LEFT + (RIGHT - LEFT) * (i + 0.5) / len(records), record.median(name)
        context, times = record.context, record.times[name]
        if i and context.get("hardware") != records[i - 1].context.get("hardware"):
            parts.append(line("moved", x, TOP, x, BOTTOM))
        tip = escape(
            f"{time:.3g} {unit(name)}, {context.get('date')}, commit {context.get('commit')}"
        )
        parts.append(line("range", x, height(min(times)), x, height(max(times))))
        parts.append(f'<circle cx="{x:.1f}" cy="{height(time):.1f}" r="3"><title>{tip}</title>')
        parts.append("</circle>")
        points.append(f"{x:.1f},{height(time):.1f}")
    first, last = (str(records[i].context.get("date"))[:10] for i in (0, -1))
    parts += [label(first, LEFT, BOTTOM + 14, "start"), label(last, RIGHT, BOTTOM + 14)]
    caption = escape(f"{name}: {records[-1].median(name):.3g} {unit(name)}")
    drawing = f'<polyline points="{" ".join(points)}"/>' + "".join(parts)
    svg = f'<svg viewBox="0 0 300 150">{drawing}</svg>'
    return f"<figure><figcaption>{caption}</figcaption>{svg}</figure>\n"


def trends_page(records: list[Record], verdict: str) -> str:
    records = records[-SHOWN:]
    names = dict.fromkeys(name for record in reversed(records) for name in record.times)
    charts = "".join(chart(name, [r for r in records if name in r.times]) for name in names)
    template = Template(Path(__file__).with_suffix(".html").read_text(encoding="utf-8"))
    return template.substitute(charts=charts, verdict=escape(verdict))
