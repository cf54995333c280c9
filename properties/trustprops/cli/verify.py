"""`trustref verify`."""

from pathlib import Path
from typing import Annotated

import typer

from trustprops.certificates.verify import MAX_BYTES, flaw
from trustprops.cli.conventions import Json, print_json
from trustprops.files.text import read_bytes


def verify(
    certificate: Annotated[Path, typer.Argument(help="A file saved by certify or solve.")],
    as_json: Json = False,
) -> bool:
    """Recheck a saved certificate in exact arithmetic."""
    text = read_bytes(certificate, MAX_BYTES)
    try:
        reason = flaw(text)
    except ValueError as error:
        raise ValueError(f"cannot check {certificate}: {error}") from None
    if as_json:
        print_json(reason is None, {"reason": reason})
    elif reason:
        print(f"REJECTED: {reason}")
    else:
        print("VERIFIED: every claim of the certificate is true")
    return reason is None
