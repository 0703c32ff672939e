"""A page for each regenerated paper, an index, and every verdict as a table."""

from collections import Counter
from collections.abc import Mapping
from pathlib import Path

import jinja2
import pandas as pd

from rainatlas import __version__
from rainatlas.core.files import write_text
from rainatlas.core.tables import write_table
from rainatlas.papers.paper import Paper

COLUMNS = ["paper", "section", "quantity", "printed", "computed", "verdict", "note", "held_to"]


def write_pages(folder: Path, papers: Mapping[str, Paper]) -> None:
    loader = jinja2.FileSystemLoader(Path(__file__).with_name("pages_data"))
    environment = jinja2.Environment(
        loader=loader, autoescape=True, undefined=jinja2.StrictUndefined
    )
    environment.globals |= {"version": __version__, "tally": tally}
    write_text(folder / "index.html", environment.get_template("index.html").render(papers=papers))
    for name, paper in papers.items():
        files = sorted(
            file.relative_to(folder / name).as_posix()
            for file in (folder / name).rglob("*.*")
            if file.suffix in (".csv", ".yaml")
        )
        page = environment.get_template("paper.html").render(paper=paper, files=files)
        write_text(folder / name / "index.html", page)
    rows = [
        (name, section.title, c.what, c.printed, c.computed_text, c.verdict, c.why, c.expected)
        for name, paper in papers.items()
        for section in paper.sections
        for c in section.checks
    ]
    write_table(pd.DataFrame(rows, columns=COLUMNS), folder / "verdicts.csv")


def tally(paper: Paper) -> str:
    verdicts = Counter(check.verdict for section in paper.sections for check in section.checks)
    return ", ".join(f"{verdict}: {number}" for verdict, number in sorted(verdicts.items()))
