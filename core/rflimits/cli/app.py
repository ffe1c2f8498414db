"""The Typer application. Only the module of the command asked for is imported."""

import os
import sys
from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from functools import wraps
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer.core import TyperCommand

import rflimits
from rflimits.cli import BAD_INPUT, BROKEN_PIPE, INTERNAL_ERROR, INTERRUPTED
from rflimits.cli.commands import CORE_COMMANDS, MAIN_COMMANDS, OTHER_COMMANDS
from rflimits.cli.database_addresses import refuse_misplaced_address
from rflimits.cli.help import write_sections
from rflimits.cli.options import expand_groups
from rflimits.cli.streams import note
from rflimits.errors import Notice, RflimitsError
from rflimits.files.problems import advice
from rflimits.plugins.bundled import bundled_names, needs_plugin, plugin_at_fault
from rflimits.plugins.commands import Command
from rflimits.plugins.guard import blame_plugin, trace

if TYPE_CHECKING:
    from rflimits.plugins.loading import Plugins

_SHELL_EXPANDS = sys.platform != "win32"  # Windows leaves wildcards to the program
_TYPER_SETTINGS: dict[str, Any] = {"no_args_is_help": True, "rich_markup_mode": None, "pretty_exceptions_enable": False}


def _root(
    version: Annotated[bool, typer.Option("--version", help="Print the version and exit.")] = False,
) -> None:
    """RF human-exposure limits of the world, and an evaluator for many at once.

    \b
    Examples:
      rflimits limits 2450
      rflimits evaluate --frequency 2450 --power 23dBm --gain 2dBi --distance 20cm
      rflimits evaluate device.toml -r all

    Exit status: 0 pass or exempt, 1 fail, 2 bad input, 3 inconclusive.
    """
    if version:
        print(f"rflimits {rflimits.__version__}")
        raise typer.Exit


class _SectionedCommand(TyperCommand):
    """A Typer command that prints its help in sections, and notices options that were given twice."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        write_sections(self.get_params(ctx), ctx, formatter)

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        """Parse `args` as usual, and leave a notice in `ctx.meta` for each option whose earlier values are lost."""
        _, _, given = self.make_parser(ctx).parse_args(args=list(args))
        notices = []
        for parameter, count in Counter(given).items():
            is_plain_flag = getattr(parameter, "is_flag", False) and not parameter.secondary_opts
            if count > 1 and not parameter.multiple and not is_plain_flag:
                notices.append(_repeated_option_notice(parameter))
        ctx.meta["repeated"] = tuple(notices)
        return super().parse_args(ctx, args)


def _repeated_option_notice(parameter: Any) -> Notice:
    """Make the warning for an option that was given more than once."""
    from rflimits.inputs.transmitter import SHARED_KEYS

    flag = " or ".join([max(parameter.opts, key=len), *parameter.secondary_opts])
    fix = "Put several transmitters in a file" if parameter.name in SHARED_KEYS else "Give it once"
    if parameter.name == "frequency":
        fix += ", or write --bands"
    return Notice("repeated-option", f"{flag} was repeated: only the last {flag} is used. {fix}.", headline=True)


def _with_exit_status(command: Callable[..., int | None]) -> Callable[..., None]:
    """Turn what a command returns or raises into an exit status. Status 1 means "fail" and nothing else."""

    @wraps(command)
    def run_command(**arguments: Any) -> None:
        try:
            status = command(**arguments)
            sys.stdout.flush()
        except (typer.Exit, typer.Abort, typer.BadParameter):  # a plugin's command may end in Typer's own ways
            raise
        except RflimitsError as error:
            note(f"Error: {error}")
            status = BAD_INPUT
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python complains at exit
            status = BROKEN_PIPE
        except KeyboardInterrupt:
            status = INTERRUPTED
        except MemoryError:
            note("Error: out of memory; split the input, or close other programs")
            status = BAD_INPUT
        except OSError as error:
            note(f"Error: {str(error) or type(error).__name__}; {advice(error, 'check the files and devices used')}")
            status = BAD_INPUT
        except Exception as error:
            if provider := plugin_at_fault(error):  # a command imports most of its modules only as it runs
                trace(error)
                note(f"Error: {needs_plugin('this command', provider, error)}")
                status = BAD_INPUT
            elif os.environ.get("RFLIMITS_DEBUG"):
                raise
            else:
                note(f"Internal error: {error!r}. Set RFLIMITS_DEBUG=1 for details, and report it.")
                status = INTERNAL_ERROR
        raise typer.Exit(status or 0)

    return run_command


def _new_app(add_completion: bool) -> typer.Typer:
    """Make the top-level Typer application, with `--version` and no commands yet."""
    context_settings = {"help_option_names": ["-h", "--help"]}
    app = typer.Typer(add_completion=add_completion, context_settings=context_settings, **_TYPER_SETTINGS)
    app.callback(invoke_without_command=True)(_root)
    return app


def _add_command(app: typer.Typer, command: Command, target: Callable[..., Any] | Mapping[str, Any]) -> None:
    """Add a command whose `target` is its function, or the functions of its subcommands by name."""
    if isinstance(target, Mapping):
        group = typer.Typer(help=command.summary, **_TYPER_SETTINGS)
        for name, function in target.items():
            group.command(name, cls=_SectionedCommand)(_with_exit_status(expand_groups(function)))
        app.add_typer(group, name=command.name)
    else:
        help_text = target.__doc__ or command.summary
        app.command(command.name, cls=_SectionedCommand, help=help_text)(_with_exit_status(expand_groups(target)))


def all_commands(plugins: "Plugins") -> list[Command]:
    """List the commands in the order of `--help`. A plugin cannot replace one of the core's."""
    offered = {offer.name: offer.item for offer in plugins.offers("command") if offer.name not in CORE_COMMANDS}
    bundled = [offered.pop(name) for name in bundled_names("command") if name in offered]
    return [*MAIN_COMMANDS, *bundled, *offered.values(), *OTHER_COMMANDS]


def _app_for(words: Collection[str], named: str | None) -> typer.Typer:
    """Build the application that runs the command `named`, or else one that lists every command.

    In the list, a command gets its real options only if it is among `words`, which the shell is completing.
    """
    if named in CORE_COMMANDS:
        app = _new_app(add_completion=False)
        _add_command(app, CORE_COMMANDS[named], resolve_name(CORE_COMMANDS[named].run))
        return app

    from rflimits.plugins.loading import Plugins

    plugins = Plugins()
    if named and named in (*plugins.names("command"), *bundled_names("command")):
        app, function = _new_app(add_completion=False), plugins.load("command", named)
        with blame_plugin(f"the command '{named}'"):
            _add_command(app, plugins.get("command", named), function)
            typer.main.get_command(app)  # Typer checks the function's parameters here
        return app

    if named:
        for notice in plugins.notices:  # the unknown command may be that of a broken plugin
            note(f"Warning: {notice.message}")
    app = _new_app(add_completion=True)
    for command in all_commands(plugins):
        app.command(command.name, help=command.summary)(lambda: None)
        if command.name in words:
            with suppress(Exception):  # completion has no way to show an error
                _add_command(app, command, resolve_name(command.run))
    return app


def _expand_wildcards(argument: str) -> list[str]:
    """Expand the wildcards * and ? in one argument, as a Unix shell would. Leave options and URLs alone."""
    if argument.startswith("-") or "://" in argument or not {"*", "?"} & set(argument):
        return [argument]
    import glob

    return sorted(glob.glob(argument.replace("[", "[[]"))) or [argument]  # noqa: PTH207 (it may be absolute)


def run(arguments: Sequence[str]) -> None:
    """Run the command that `arguments` name, and raise SystemExit with its status."""
    if not _SHELL_EXPANDS:
        arguments = [name for argument in arguments for name in _expand_wildcards(argument)]
    if len(arguments) == 2 and arguments[0] == "--show-completion":  # Typer's own option only guesses the shell
        from typer.completion import shell_complete

        command = typer.main.get_command(_app_for((), None))
        failed = shell_complete(command, {}, "rflimits", "_RFLIMITS_COMPLETE", f"source_{arguments[1]}")
        sys.exit(BAD_INPUT if failed else 0)
    try:
        refuse_misplaced_address(arguments)
        named = next((argument for argument in arguments if not argument.startswith("-")), None)
        if arguments[:1] in (["-h"], ["--help"]):
            named = None
        completing = os.environ.get("COMP_WORDS") or os.environ.get("_TYPER_COMPLETE_ARGS") or ""
        app = _app_for(completing.split(), named)
    except RflimitsError as error:
        note(f"Error: {error}")
        sys.exit(BAD_INPUT)
    app(arguments, prog_name="rflimits")
