"""How results show themselves: as text, as notebook HTML and as a data frame."""

import html
from collections.abc import Mapping, Sequence
from typing import Any

from nx_hypercom.runtime.errors import import_extra

Row = Mapping[str, Any]
SHOWN_ROWS = 10


def format_cell(value: Any) -> str:
    if value is None:
        return "-"
    if isinstance(value, float):
        if value and abs(value) < 0.001:
            return f"{value:.2e}"
        return f"{value:,.1f}" if abs(value) >= 1000 else f"{value:.3f}"
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in str(value))


def preview(items: Sequence[Any], count: int = 6) -> str:
    """The first few items, for one cell of a table."""
    shown = [text if len(text) <= 24 else text[:21] + "..." for text in map(str, items[:count])]
    return ", ".join(shown) + (", ..." if len(items) > count else "")


def text_table(rows: Sequence[Row], total: int | None = None) -> str:
    """Align `rows`, the first of `total`: numbers to the right, text to the left."""
    if not rows:
        return ""
    columns = []
    for name in rows[0]:
        cells = [name, *(format_cell(row[name]) for row in rows)]
        align = str.ljust if any(isinstance(row[name], str) for row in rows) else str.rjust
        width = max(map(len, cells))
        columns.append([align(cell, width) for cell in cells])
    lines = ["  ".join(cells).rstrip() for cells in zip(*columns, strict=True)]
    if total is not None and total > len(rows):
        lines.append(f"... and {total - len(rows):,} more")
    return "\n".join(lines)


def html_table(rows: Sequence[Row], total: int) -> str:
    if not rows:
        return ""

    def line(tag: str, cells: Any) -> str:
        inner = "".join(f"<{tag}>{html.escape(format_cell(cell))}</{tag}>" for cell in cells)
        return f"<tr>{inner}</tr>"

    body = "".join(line("td", row.values()) for row in rows)
    more = f"<p>... and {total - len(rows):,} more</p>" if total > len(rows) else ""
    # The classes keep MathJax from reading a label between dollar signs as a formula.
    return (
        '<table class="tex2jax_ignore mathjax_ignore">'
        f"<thead>{line('th', rows[0])}</thead><tbody>{body}</tbody></table>{more}"
    )


def data_frame(rows: Sequence[Row], columns: Sequence[str]) -> Any:
    return import_extra("pandas", "frames").DataFrame(list(rows), columns=list(columns))


class Summarised:
    """A result that prints as a headline over the first rows of a table."""

    def _headline(self) -> str:
        raise NotImplementedError

    def _row_count(self) -> int:
        raise NotImplementedError

    def _row(self, position: int) -> Row:
        raise NotImplementedError

    def _rows(self, limit: int | None) -> list[Row]:
        return [self._row(position) for position in range(self._row_count())[:limit]]

    def summary(self, max_rows: int | None = SHOWN_ROWS) -> str:
        """The printed form.

        Parameters
        ----------
        max_rows : int or None
            The most rows of the table to show; None shows all.

        Returns
        -------
        str
        """
        table = text_table(self._rows(max_rows), self._row_count())
        return f"{self._headline()}\n{table}".rstrip()

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        headline = html.escape(self._headline()).replace("\n", "<br>")
        return f"<p>{headline}</p>{html_table(self._rows(SHOWN_ROWS), self._row_count())}"


class OneRecord:
    """A result that is one row of figures, held as a dataclass's fields."""

    def to_records(self) -> list[dict[str, Any]]:
        """A list of one dict with the figures: the row of `to_frame`."""
        return [dict(vars(self))]

    def to_frame(self) -> Any:
        """A pandas DataFrame of one row."""
        return data_frame(self.to_records(), list(vars(self)))


def counted(count: int, singular: str, plural: str | None = None) -> str:
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"
