"""How results look in a notebook."""
from html import escape
from typing import Any

MOST_ROWS = 20


def _cell(value: Any) -> str:
    if isinstance(value, list):
        return "×".join(map(str, value))
    return "" if value is None else f"{value:.10g}" if isinstance(value, float) else escape(str(value))


def _table(rows: list[dict[str, Any]]) -> str:
    """Without empty columns or those about the work done, and with only both ends of a long table."""
    names = [name for name in rows[0] if any(_cell(row[name]) for row in rows)
             and name not in ("form", "newton_steps", "linear_iterations", "seconds")]
    if len(rows) > MOST_ROWS:
        rows = [*rows[:MOST_ROWS // 2], dict.fromkeys(names, "…"), *rows[-MOST_ROWS // 2:]]
    lines = ["".join(f"<th>{escape(name)}</th>" for name in names)]
    lines += ["".join(f"<td>{_cell(row[name])}</td>" for name in names) for row in rows]
    return "<table>" + "".join(f"<tr>{line}</tr>" for line in lines) + "</table>"


def html(title: str, status: str, summary: str, warnings: list[str], rows: list[dict[str, Any]]) -> str:
    parts = [f"<p><b>{escape(status)}</b>: {escape(title)}</p>"]
    if summary:
        parts.append(f'<pre style="white-space:pre-wrap">{escape(summary)}</pre>')
    parts += [f"<p><b>warning</b>: {escape(text)}</p>" for text in warnings]
    return "<div>" + "".join(parts) + (_table(rows) if rows else "") + "</div>"
