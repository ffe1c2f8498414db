"""The `rflimits` command: its exit statuses, and the set-up of its process."""

import gc
import sys

from rflimits.cli.streams import set_up_streams

FAIL, BAD_INPUT, INCONCLUSIVE = 1, 2, 3
INTERNAL_ERROR, INTERRUPTED, BROKEN_PIPE = 70, 130, 141


def main() -> None:
    """Run the `rflimits` command with the arguments of this process."""
    set_up_streams()
    # Imports and table rows make many objects and few cycles, so frequent collections only cost time.
    gc.set_threshold(500_000)
    try:
        from rflimits.cli.app import run

        run(sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    finally:
        gc.freeze()  # spares the collection at exit
