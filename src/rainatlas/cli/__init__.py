"""The command line. Each command imports what it needs when it runs, so that all start quickly."""

import os
import sys

import click

from rainatlas import __version__
from rainatlas.cli import at, check, diff, flood, idf, init, maxima, papers, run, storm
from rainatlas.core.errors import ERROR_PREFIX, InputError


class _PlainErrors(click.Group):
    """A user's mistake goes to standard error, with no traceback."""

    def invoke(self, ctx: click.Context) -> None:
        try:
            super().invoke(ctx)
        except InputError as error:
            _fail(str(error))
        except BrokenPipeError:
            raise  # Click ends quietly, as a pipe into `head` should.
        except OSError as error:
            _fail(f"{error.filename or 'cannot write'}: {error.strerror or error}.")


def _fail(message: str) -> None:
    click.echo(ERROR_PREFIX + message, err=True)
    sys.exit(1)


@click.group(cls=_PlainErrors, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="rainatlas")
def rainatlas() -> None:
    """From a folder of rain-gauge files to an atlas of design rainfall."""


for module in (init, run, check, maxima, idf, at, storm, flood, diff, papers):
    rainatlas.add_command(module.command)


def main() -> None:
    """Data goes to standard output as UTF-8, whatever the locale."""
    os.environ.setdefault("OMP_NUM_THREADS", "1")
    sys.stdout.reconfigure(encoding="utf-8")  # type: ignore[union-attr]
    rainatlas(prog_name="rainatlas")
