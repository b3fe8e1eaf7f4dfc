"""An experiment's figures as records, for CSV and for JSON."""

from typing import Any

from ridemarket.reports.experiment.design import Study
from ridemarket.reports.experiment.findings import findings
from ridemarket.reports.experiment.results import Results
from ridemarket.reports.experiment.trial import MEASURES

Records = list[dict[str, Any]]


def result_records(results: Results) -> Records:
    """One for each market and algorithm."""
    return [
        {
            "study": cell.study,
            "tasks": trial.tasks,
            "drivers": cell.drivers,
            "seed": cell.seed,
            "algorithm": name,
            "lp_bound": trial.lp_bound,
            "bound": trial.bound,
            "served": score.served,
            **{measure: value_of(trial, score) for measure, value_of in MEASURES.items()},
            "cut_short": score.cut_short,
        }
        for cell, trial in sorted(results.trials.items(), key=lambda item: item[0])
        for name, score in trial.scores.items()
    ]


def summary_records(results: Results) -> Records:
    """One for each point of each curve."""
    return [
        {"study": study, "measure": measure, "algorithm": name, "drivers": drivers}
        | results.spread(measure, study, name, drivers)._asdict()
        for study in Study
        for measure in MEASURES
        for name in results.algorithms(study)
        for drivers in results.design.fleets_of(study)
    ]


def finding_records(results: Results) -> Records:
    return [finding._asdict() for finding in findings(results)]


def trip_records(results: Results) -> Records:
    trips = zip(results.pool.minutes.tolist(), results.pool.km.tolist(), strict=True)
    return [{"minutes": minutes, "km": km} for minutes, km in trips]


def experiment_json(results: Results) -> dict[str, Any]:
    return {
        "trips": len(results.pool.km),
        "currency": results.pool.settings.currency,
        "markets": len(results.trials),
        "resumed": results.resumed,
        "findings": finding_records(results),
        "summary": summary_records(results),
        "notes": results.notes,
    }
