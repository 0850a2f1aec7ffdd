"""The layout of ``--help``. Typer's own shows Python's types, and changes with its version."""

from typing import Any

from typer.core import TyperCommand, TyperGroup

_WIDEST_FLAG_COLUMN = 22


class Command(TyperCommand):
    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        return ["[OPTIONS]", *(_typed_as(each) for each in self.params if _is_argument(each))]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        _write_parameters(self.get_params(ctx), formatter)


class Group(TyperGroup):
    def format_options(self, ctx: Any, formatter: Any) -> None:
        rows = [(name, (each.help or "").split("\n")[0]) for name, each in self.commands.items()]
        with formatter.section("Commands"):
            formatter.write_dl(rows)
        _write_parameters(self.get_params(ctx), formatter)


def _write_parameters(parameters: list[Any], formatter: Any) -> None:
    sections: dict[str, list[tuple[str, str]]] = {"Arguments": []}
    for each in parameters:
        panel = getattr(each, "rich_help_panel", None) or "Options"
        title = "Arguments" if _is_argument(each) else panel
        sections.setdefault(title, []).append((_typed_as(each), _description(each)))
    for title, rows in sections.items():
        if rows:
            with formatter.section(title):
                formatter.write_dl(rows, col_max=_WIDEST_FLAG_COLUMN)


def _is_argument(parameter: Any) -> bool:
    return parameter.param_type_name == "argument"


def _typed_as(parameter: Any) -> str:
    if _is_argument(parameter):
        return parameter.metavar or parameter.name.upper()
    flags = ", ".join(parameter.opts)
    return flags if parameter.is_flag else f"{flags} {parameter.metavar or 'TEXT'}"


def _description(parameter: Any) -> str:
    if _is_argument(parameter) or parameter.is_flag:
        return parameter.help or ""
    if parameter.required:
        return f"{parameter.help} Required."
    has_default = parameter.default not in (None, "")
    return f"{parameter.help} Default: {parameter.default}." if has_default else parameter.help
