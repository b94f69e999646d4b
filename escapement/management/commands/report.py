from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from analysis.recompute import refresh
from analysis.report import compose
from escapement.management.base import InstalledCommand, get_season
from escapement.storage import atomic_write
from fieldforms.errors import InputError


class Command(InstalledCommand):
    help = "Write a season's report as a Word document."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("slug", metavar="SLUG")
        parser.add_argument("file", metavar="FILE.docx", type=Path)

    def handle(self, *, slug: str, file: Path, **options: Any) -> str:
        from analysis.report.word import word_document  # matplotlib takes a second to import

        if file.suffix.lower() != ".docx":
            raise InputError(f"{file}: the report is a Word document, so end its name with .docx.")
        season = get_season(slug)
        for other in season.project.seasons.exclude(pk=season.pk):  # its tables show past years
            refresh(other.pk)
        estimate = refresh(season.pk)
        if estimate.failure:
            raise InputError(
                f"{slug} has no report, because its estimate failed. {estimate.failure}"
            )
        report = compose(estimate)
        with atomic_write(file) as document:
            document.write(word_document(report))
        if report.status:
            return f"Wrote {file}. It is marked preliminary. {report.status}"
        return f"Wrote {file}."
