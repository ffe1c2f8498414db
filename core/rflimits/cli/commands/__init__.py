"""The core's own commands, one module each. Heavy imports stay inside their functions, so that help is quick."""

from rflimits.plugins.commands import Command


def _command(name: str, summary: str, attribute: str = "run") -> Command:
    """Declare a core command, whose function (or table of subcommands) is `attribute` of the module `name`."""
    return Command(name=name, summary=summary, run=f"{__name__}.{name}:{attribute}")


# `rflimits --help` lists the commands of plugins between these two groups.
MAIN_COMMANDS = (
    _command("limits", "Look up limits at frequencies, ranges or bands."),
    _command("evaluate", "Judge a device, a table, an exhibit or one transmitter."),
    _command("exempt", "Try each exemption from routine evaluation."),
)
OTHER_COMMANDS = (
    _command("regimes", "List the regimes and their editions."),
    _command("show", "Print an edition's tables, sources and evidence."),
    _command("diff", "Compare two editions, revisions or regimes."),
    _command("check", "Validate limit files."),
    _command("plugins", "See and start plugins.", "SUBCOMMANDS"),
    _command("db", "Keep versioned limits in SQLite or PostgreSQL.", "SUBCOMMANDS"),
    _command("history", "List, show or replay saved evaluations."),
    _command("recheck", "List saved evaluations that change under the rules now in force."),
    _command("examples", "Copy the files that the help and manual use into a new folder."),
)
CORE_COMMANDS = {command.name: command for command in (*MAIN_COMMANDS, *OTHER_COMMANDS)}
