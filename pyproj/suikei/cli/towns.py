"""`suikei towns`."""

from pathlib import Path
from typing import Any

import click

from suikei.cli.groups import suikei
from suikei.cli.parts import PATH, Group, force_option, option, output_option, report
from suikei.cli.request import (
    base_option,
    data_option,
    to_option,
    town_options,
    town_request_of,
    within_argument,
)


@suikei.group(cls=Group, help="town_study.help_towns")
def towns() -> None:
    pass


@towns.command(help="town_study.help_project")
@data_option
@base_option
@to_option
@output_option
@force_option
@town_options
@option(
    "--rows",
    type=click.Choice(["towns", "districts", "ages", "flagged"]),
    default="towns",
    help="town_study.help_rows",
)
def project(output: Path, rows: str, force: bool, **chosen: Any) -> None:
    from suikei.studies.towns import project_towns

    report(project_towns(town_request_of(**chosen), output, rows, force=force), output)


@towns.command(help="town_study.help_blank")
@within_argument
@data_option
@base_option
@output_option
@force_option
@option(
    "--for",
    "workbook",
    type=click.Choice(["districts", "schools", "needs"]),
    default="districts",
    help="town_study.help_blank_for",
)
def table(output: Path, workbook: str, force: bool, **chosen: Any) -> None:
    from suikei.studies.towns import blank_table

    report(blank_table(town_request_of(**chosen), output, workbook, force=force), output)


@towns.command("map", help="town_study.help_map")
@click.argument("book", type=PATH)
@option("--boundaries", type=PATH, multiple=True, required=True, help="town_study.help_boundaries")
@output_option
@force_option
def maps(book: Path, boundaries: tuple[Path, ...], output: Path, force: bool) -> None:
    from suikei.studies.towns.maps import export_maps

    report(export_maps(book, boundaries, output, force=force), output)
