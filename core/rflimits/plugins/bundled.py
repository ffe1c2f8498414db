"""What the five feature plugins provide, so that an error can name the plugin when it is absent or broken."""

from rflimits.errors import RflimitsError

# Commands stand in the order in which `rflimits --help` lists them.
BUNDLED_PROVIDERS = {
    ("command", "site"): "rflimits_sites",
    ("command", "survey"): "rflimits_surveys",
    ("command", "audit"): "rflimits_audit",
    ("command", "convert"): "rflimits_tables",
    ("command", "report"): "rflimits_reports",
    ("command", "plot"): "rflimits_reports",
    ("subject", "site"): "rflimits_sites",
    ("subject", "survey"): "rflimits_surveys",
    ("device loader", "table"): "rflimits_tables",
    ("report writer", "report"): "rflimits_reports",
}


def bundled_names(provision: str) -> list[str]:
    """Return the names under which the feature plugins offer one kind of thing, such as "command"."""
    return [name for kind, name in BUNDLED_PROVIDERS if kind == provision]


def plugin_at_fault(error: BaseException) -> str | None:
    """Return the feature plugin whose import raised `error`, if one did. One feature may build on another."""
    import traceback

    modules = [
        frame.f_globals.get("__name__", "")
        for frame, _ in traceback.walk_tb(error.__traceback__)
        if frame.f_code.co_name == "<module>"
    ]
    if isinstance(error, ImportError) and error.name:
        modules.append(error.name)
    packages = [module.partition(".")[0] for module in reversed(modules)]
    return next((package for package in packages if package in BUNDLED_PROVIDERS.values()), None)


def needs_plugin(what: str, provider: str, reason: str | BaseException) -> RflimitsError:
    """Make the error for a task, such as "a site", whose plugin is absent or broken."""
    if isinstance(reason, BaseException):
        reason = f"failed to load: {type(reason).__name__}: {reason}"
    fix = "Reinstall rflimits, which includes it" if provider in BUNDLED_PROVIDERS.values() else "Mend or reinstall it"
    return RflimitsError(f"{what} needs the plugin '{provider}', which {reason}. {fix}.")
