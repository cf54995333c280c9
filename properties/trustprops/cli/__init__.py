"""The `trustref` command. Each subcommand imports what it needs when it runs, so help is quick."""

import typer

from trustprops.cli import audit, check, grade, solve, verify
from trustprops.cli.conventions import command

app = typer.Typer(
    help="Check trust-region solvers against the theory.\n\n"
    "Exit status: 0 if all holds, 1 if a claim fails, 2 if the call or its input is wrong.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

app.command()(command(check.check))
app.command()(command(check.vectors))
app.command()(command(audit.audit))
app.command()(command(verify.verify))
app.command()(command(solve.solve))
app.command()(command(grade.init))
app.command()(command(grade.grade))
app.command()(command(grade.selfcheck))
app.command()(command(grade.gradescope))
