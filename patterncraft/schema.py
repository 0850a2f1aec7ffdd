"""InputModel, immutable records of what a user typed, with errors in the user's words."""

import contextlib
import re
import types
import typing
from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Any, Self

import pydantic

from patterncraft.errors import PatterncraftError, suggest

KeyPath = tuple[str | int, ...]

_MOST_LISTED = 50


class EntryError(PatterncraftError):
    """A key or value that cannot be used. ``path`` lets a file's reader add the line."""

    def __init__(self, message: str, path: KeyPath = ()) -> None:
        super().__init__(message)
        self.path = path
        self.faults: Sequence[EntryError] = (self,)


class Faults:
    """Gathers the faults of some entries, so that they can all be corrected at once."""

    def __init__(self) -> None:
        self.found: list[EntryError] = []

    def add(self, message: str, path: KeyPath = ()) -> None:
        self.found.append(EntryError(message, path))

    @contextlib.contextmanager
    def gathered(self, path: KeyPath = ()) -> Iterator[None]:
        """Note an error and go on. ``path`` is its place, unless it states one."""
        try:
            yield
        except EntryError as error:
            for fault in error.faults:
                self.add(str(fault), fault.path or path)
        except PatterncraftError as error:
            self.add(str(error), path)

    def error(self) -> EntryError:
        """Return one error that holds them all."""
        faults = list({(str(fault), fault.path): fault for fault in self.found}.values())
        error = EntryError(error_list([str(fault) for fault in faults]), faults[0].path)
        error.faults = faults
        return error

    def raise_if_any(self) -> None:
        if self.found:
            raise self.error()


def error_list(messages: Sequence[str]) -> str:
    """Return one message as it is, and several as a list."""
    messages = list(dict.fromkeys(messages))
    if len(messages) == 1:
        return messages[0]
    first = f" The first {_MOST_LISTED} follow." if len(messages) > _MOST_LISTED else ""
    lines = ("- " + message.replace("\n", "\n  ") for message in messages[:_MOST_LISTED])
    return "\n".join([f"There are {len(messages)} things to correct.{first}", *lines])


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
        """Build the record, or raise an `EntryError` about every fault."""
        try:
            return cls.model_validate(dict(entries))
        except pydantic.ValidationError as error:
            details = error.errors()
        misspelt_in = {each["loc"][:-1] for each in details if each["type"] == "extra_forbidden"}
        holds_a_fault = {each["loc"][:-1] for each in details}
        faults = Faults()
        for each in details:
            # A misspelt key explains a missing one, and a refused item an empty list.
            if not (
                (each["type"] == "missing" and each["loc"][:-1] in misspelt_in)
                or (each["type"] == "too_short" and each["loc"] in holds_a_fault)
            ):
                faults.add(_explain(cls, each), each["loc"])
        raise faults.error()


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
        case "bool_parsing" | "bool_type":
            return f"{key} must be true or false, not {value!r}."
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
