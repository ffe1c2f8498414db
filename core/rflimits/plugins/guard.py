"""Running a plugin's code, so that its faults are named and its prints do not spoil a result."""

import os
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, redirect_stdout

from rflimits.errors import RflimitsError


def prints_to_stderr() -> AbstractContextManager[object]:
    """Return a context in which anything printed goes to standard error, and so stays out of the result."""
    return redirect_stdout(sys.stderr)


def trace(error: BaseException) -> None:
    """Print the traceback of `error` for the plugin's author, if RFLIMITS_DEBUG is set."""
    if os.environ.get("RFLIMITS_DEBUG"):
        import traceback

        traceback.print_exception(error)


@contextmanager
def blame_plugin(what: str) -> Iterator[None]:
    """Turn any crash in the block into an RflimitsError that names `what` failed, such as "the model 'wall'"."""
    try:
        yield
    except RflimitsError:
        raise
    except (Exception, SystemExit) as error:
        trace(error)
        raise RflimitsError(f"{what} failed: {error!r}") from error
