"""All the files that are drawn from one result."""

from fem_check.report import formats, html, tables, views
from fem_check.report.drawer import Rendered
from fem_check.results.records import ResultData


def files(result: ResultData, figures: Rendered, part: views.Views) -> dict[str, str | bytes]:
    """By name."""
    contents: dict[str, str | bytes] = {
        f"{table.id}.csv": formats.to_csv(table) for table in tables.data_tables(result)
    }
    for table in (
        *tables.check_tables(result),
        tables.quantity_table(result, list(result.quantities), "FE quantities"),
        *result.tables,
    ):
        if table.rows:
            contents |= {f"{table.id}.md": formats.to_markdown(table), f"{table.id}.tex": formats.to_latex(table)}
    shown = []
    for name, caption, images in figures:
        contents |= images
        shown.append((name, caption, images[f"{name}.png"]))
    return contents | part.files | {"report.html": html.page(result, shown, part)}
