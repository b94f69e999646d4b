import datetime as dt
import json
from argparse import ArgumentParser
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

from analysis.simulation import Scenario, ScenarioError, simulate
from escapement.management import base
from fieldforms.errors import InputError
from fieldforms.folders.files import PROTOCOL
from fieldforms.protocol import read_protocol
from fieldforms.protocol.toml import to_toml

TRUTH = "truth.json"


class Command(base.Command):
    help = "Write a season folder drawn from a known run, with the truth beside it."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("folder", metavar="FOLDER", type=Path)
        parser.add_argument(
            "--on",
            type=base.parse_date,
            metavar="YYYY-MM-DD",
            help="write only the rows in by that day",
        )
        for option in fields(Scenario):
            parser.add_argument(
                f"--{option.name.replace('_', '-')}",
                type=int if option.type is int else float,
                default=option.default,
                metavar={"seed": "S"}.get(option.name, "N" if option.type is int else "X"),
                help=f"{option.metadata['help']} ({option.default} unless given)".replace(
                    "%", "%%"
                ),
            )

    def handle(self, *, folder: Path, on: dt.date | None, **options: Any) -> str:
        try:
            scenario = Scenario(
                **{option.name: options[option.name] for option in fields(Scenario)}
            )
        except ScenarioError as error:
            raise InputError(f"--{error.option.replace('_', '-')} {error.problem}") from error
        if not (folder / TRUTH).exists() and any([*folder.glob("*.csv"), *folder.glob(PROTOCOL)]):
            raise InputError(f"{folder} holds tables that were not simulated. Choose a new folder.")
        season = simulate(scenario)
        folder.mkdir(parents=True, exist_ok=True)
        truth = {"scenario": asdict(scenario), **asdict(season.truth)}
        (folder / TRUTH).write_text(json.dumps(truth, indent=2) + "\n")
        (folder / PROTOCOL).write_text(to_toml(read_protocol(season.protocol)), "utf-8")
        tables = season.tables_on(on) if on else season.tables
        for table, rows in tables.items():
            rows.to_csv(folder / f"{table}.csv", index=False, lineterminator="\n")
        fish = len(tables["captures"]) + len(tables["spawning_ground"])
        return f"{folder}: {fish:,} fish rows, simulated from a run of {scenario.run:,}."
