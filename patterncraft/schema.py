"""InputModel, immutable records of what a user typed, with errors in the user's words."""

import re
import types
import typing
from collections.abc import Mapping
from typing import Annotated, Any, Self

import pydantic

from patterncraft.errors import PatterncraftError, suggest

KeyPath = tuple[str | int, ...]


class EntryError(PatterncraftError):
    """A key or value that cannot be used. ``path`` lets a file's reader add the line."""

    def __init__(self, message: str, path: KeyPath = ()) -> None:
        super().__init__(message)
        self.path = path


def _plain_number(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError(f"must be a number, not {str(value).lower()}")
    if not isinstance(value, str):
        return value.item() if hasattr(value, "item") and not getattr(value, "ndim", 0) else value
    if re.fullmatch(r"\s*[-+]?[\d.]+(,\s*[\d.]+)+\s*", value):
        raise ValueError(
            f"is '{value}', whose comma could be a decimal mark, a thousands mark or a list. "
            "Write a number with a decimal point, and in a study file a list as [1, 2]"
        )
    text = value.strip().replace("\N{MINUS SIGN}", "-")
    try:
        return int(text) if re.fullmatch(r"[-+]?\d+", text) else float(text)
    except ValueError:
        raise ValueError(f"must be a plain number with no unit, not '{value}'") from None


def folded(value: Any) -> Any:
    return value.strip().lower().replace("_", "-") if isinstance(value, str) else value


NUMERIC = pydantic.BeforeValidator(_plain_number)
ANY_CASE = pydantic.BeforeValidator(folded)
Number = Annotated[float, pydantic.Field(allow_inf_nan=False), NUMERIC]
Count = Annotated[int, NUMERIC]


class InputModel(pydantic.BaseModel):
    """A record that refuses unknown keys."""

    model_config = pydantic.ConfigDict(frozen=True, extra="forbid", defer_build=True)

    @classmethod
    def check(cls, entries: Mapping[str, Any]) -> Self:
        """Build the record, or raise an `EntryError` about the first fault."""
        try:
            return cls.model_validate(dict(entries))
        except pydantic.ValidationError as error:
            # A misspelt key explains a missing one, so it is reported first.
            fault = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
            deeper = getattr(fault.get("ctx", {}).get("error"), "path", ())
            raise EntryError(_explain(cls, fault), (*fault["loc"], *deeper)) from None


def _explain(model: type[InputModel], fault: Mapping[str, Any]) -> str:
    keys = [part for part in fault["loc"] if isinstance(part, str)]
    key, value = keys[-1] if keys else "", fault["input"]
    match fault["type"]:
        case "extra_forbidden":
            return f"Unknown key '{key}'. {suggest(key, _keys_at(model, keys[:-1]))}"
        case "missing":
            return f"The key '{key}' is missing."
        case "literal_error":
            choices = re.findall(r"[\w-]+", fault["ctx"]["expected"].replace(" or ", ", "))
            return f"{key} cannot be '{value}'. {suggest(value, choices)}"
        case "value_error":
            error = fault["ctx"]["error"]
            return str(error) if isinstance(error, PatterncraftError) else f"{key} {error}."
        case "too_short":
            return f"{key} is empty. Give it a value, or leave it out."
        case "model_type" | "dict_type":
            return f"{key} must hold 'key: value' entries, not {value!r}."
    demand = fault["msg"].replace("Input should", "must").split(",")[0]
    return f"{key} {demand}, not {value!r}."


def _keys_at(model: Any, keys: list[str]) -> list[str]:
    """Return the keys that the record nested under ``keys`` accepts."""
    for key in keys:
        model = model.model_fields[key].annotation
        while typing.get_origin(model) in (tuple, list, typing.Union, types.UnionType, Annotated):
            model = typing.get_args(model)[0]
    return list(model.model_fields)
