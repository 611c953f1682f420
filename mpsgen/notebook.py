"""Small pieces of HTML for `_repr_html_`. They escape all text, and take the notebook's style."""

from collections.abc import Iterable, Sequence
from html import escape

_MOST_ROWS = 20


def html_block(title: str, *parts: str) -> str:
    """`parts` are HTML already."""
    # The classes keep MathJax from reading a name with dollar signs as a formula.
    opening = '<div class="tex2jax_ignore mathjax_ignore">'
    return f"{opening}<p><strong>{escape(title)}</strong></p>{''.join(parts)}</div>"


def html_lines(lines: Iterable[str]) -> str:
    text = "<br>".join(map(escape, lines))
    return text and f"<p>{text}</p>"


def html_text(text: str) -> str:
    return f'<pre style="white-space:pre-wrap">{escape(text)}</pre>'


def html_table(rows: Sequence[Sequence[str]], total: int) -> str:
    """Headings, then the first of `total` rows. Names come first, and numbers after them."""

    def line(cells: Sequence[str], tag: str) -> str:
        return "".join(
            f'<{tag} style="text-align:{"right" if at else "left"}">{escape(cell)}</{tag}>'
            for at, cell in enumerate(cells)
        )

    headings, *shown = rows[: _MOST_ROWS + 1]
    if not shown:
        return ""
    body = "".join(f"<tr>{line(cells, 'td')}</tr>" for cells in shown)
    table = f"<table><thead><tr>{line(headings, 'th')}</tr></thead><tbody>{body}</tbody></table>"
    hidden = total - len(shown)
    return table + html_lines([f"... and {hidden:,} more"] if hidden else [])
