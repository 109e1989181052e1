"""Serves the command line: arguments come in, one study is called, and its lines go out.

Commands import their study when they run, so that `--help` stays quick. Start at `main`.
"""

import atexit
import gc
import io
import sys
from collections.abc import Sequence

import click

from suikei.cli.groups import suikei
from suikei.cli.parts import requested_language, usage_message
from suikei.discovery import modules
from suikei.messages import language, t
from suikei.model.errors import InputError

BAD_INPUT = 2
INTERRUPTED = 130
# More than one workbook makes. Nearly all stay in use, so a search for garbage would find little.
_OBJECTS_BETWEEN_COLLECTIONS = 1_000_000


def commands() -> click.Group:
    """Each module of this package adds its own commands to the groups as it is imported."""
    list(modules(__name__))
    return suikei


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    if arguments is None:
        arguments = sys.argv[1:]
        atexit.register(gc.freeze)  # or Python searches every object for garbage as it ends
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    for stream in (sys.stdout, sys.stderr):
        # A console's code page may lack a character of a name, such as 𠮷 in cp932.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    with language(requested_language(arguments)):
        try:
            return int(commands().main(arguments, "suikei", standalone_mode=False) or 0)
        except click.exceptions.NoArgsIsHelpError as error:
            click.echo(error.format_message(), err=True)
        except click.UsageError as error:
            click.echo(t("cli.error", message=usage_message(error)), err=True)
        except InputError as error:
            click.echo(t("cli.error", message=error), err=True)
        except click.Abort:
            click.echo(t("cli.interrupted"), err=True)
            return INTERRUPTED
        return BAD_INPUT
