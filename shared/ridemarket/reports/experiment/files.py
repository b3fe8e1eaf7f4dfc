"""Writes an experiment out: CSV, SVG, and a page that shows it all."""

from itertools import chain
from pathlib import Path

from ridemarket.reports.experiment import data, tables
from ridemarket.reports.experiment.design import Study
from ridemarket.reports.experiment.figures import figures_of
from ridemarket.reports.experiment.findings import findings
from ridemarket.reports.experiment.results import Results
from ridemarket.reports.pages.looks import looks_of
from ridemarket.reports.pages.page import write_page
from ridemarket.reports.whole_file import whole_file
from ridemarket.tables.formulas import text_cell
from ridemarket.traces.building import DEFAULT_NOTICE_MINUTES

PAGE = "index.html"


def write_experiment(results: Results, folder: Path) -> None:
    _write_csv(folder / "results.csv", data.result_records(results))
    _write_csv(folder / "summary.csv", data.summary_records(results))
    _write_csv(folder / "findings.csv", data.finding_records(results))
    _write_csv(folder / "trips.csv", data.trip_records(results))
    figures = figures_of(results)
    for figure in chain(*figures):
        with whole_file(folder / f"{figure.name}.svg") as file:
            file.write(figure.chart.svg)
    write_page(
        folder / PAGE,
        "experiment.html",
        results=results,
        findings=findings(results),
        figures=figures,
        optima=tables.optima(results),
        looks=looks_of(results.algorithms(Study.SMALL)),
        tasks=results.task_count(Study.HITCHHIKING),
        default_notice_minutes=DEFAULT_NOTICE_MINUTES,
    )


def _write_csv(path: Path, records: data.Records) -> None:
    with whole_file(path) as file:
        file.write(",".join(records[0]) + "\n")
        file.writelines(",".join(map(_cell, record.values())) + "\n" for record in records)


def _cell(value: object) -> str:
    if isinstance(value, str):
        return text_cell(value)
    return "" if value is None else str(value).lower()
