"""A study: everything that decides a result's numbers. Its fields are the study file's keys."""

import re
from collections.abc import Callable
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from patterncraft.network.settings import PilotReuse, Power, Precoder, Setting
from patterncraft.schema import ANY_CASE, NUMERIC, Count, EntryError, Faults, InputModel, Number
from patterncraft.study.config.ranges import read_limit, read_tolerances, search_space, sweep_values

STUDY_VERSION = 1
BUNDLED_PATTERNS = ("irp", "arp-1", "arp-2", "arp-3", "arp-4", "arp-5", "arp-6")
MOST_DROPS = 10_000_000

_SECTION_READERS: dict[str, Callable[[dict[str, Any]], object]] = {
    "tune": sweep_values,
    "sweep": sweep_values,
    "optimize": search_space,
    "tolerances": read_tolerances,
}

Gain = Literal["lossless", "absolute"]
Quantity = Literal[
    "likely_rate_mbps",
    "median_rate_mbps",
    "gain_over_omni",
    "coupling_gain_db",
    "geometry_sinr_db",
    "geometry_sir_db",
]


def as_list(value: Any) -> list[Any]:
    """Take one value as a list of one."""
    if (
        isinstance(value, str | dict)
        or not hasattr(value, "__iter__")
        or not getattr(value, "ndim", 1)
    ):
        return [value]
    return list(value)


def _split_commas(value: Any) -> list[Any]:
    return (
        [part for part in re.split(r"[,;\s]+", value) if part]
        if isinstance(value, str)
        else as_list(value)
    )


def _fraction(value: Any) -> Any:
    """Read ``1%`` as 0.01. A bare number is a fraction, so a bare 1 is refused as too large."""
    if isinstance(value, str) and (match := re.fullmatch(r"\s*(\d*[.,]?\d+)\s*%\s*", value)):
        return float(match[1].replace(",", ".")) / 100
    return value


def _small(fraction: float) -> float:
    if not 1e-7 <= fraction < 0.5:
        raise ValueError(f"must be a share such as 1% or 0.01, not {fraction:g}")
    return fraction


Listed = BeforeValidator(as_list)
Choices = (
    Field(min_length=1),
    BeforeValidator(_split_commas),
    AfterValidator(lambda values: tuple(dict.fromkeys(values))),
)
Fraction = Annotated[Number, BeforeValidator(_fraction), AfterValidator(_small)]


class PublishedValue(InputModel):
    """A figure from elsewhere. The keys that are given must single out one row of the result."""

    quantity: Quantity = "likely_rate_mbps"
    value: Number
    range: tuple[Number, Number] | None = None
    percentile: Annotated[Number, Field(gt=0, lt=100)] | None = None
    design: str | None = None
    scenario: str | None = None
    setting: Annotated[Setting, ANY_CASE] | None = None
    precoder: Annotated[Precoder, ANY_CASE] | None = None
    power: Annotated[Power, ANY_CASE] | None = None
    pilot_reuse: Annotated[PilotReuse, NUMERIC] | None = None


class Published(InputModel):
    source: str
    values: tuple[PublishedValue, ...]


class Study(InputModel):
    """What to run. See ``studies/template.yaml`` for each key."""

    version: Annotated[Literal[1], NUMERIC] = 1
    title: str = ""
    description: str = ""
    author: str = ""
    project: str = ""

    patterns: Annotated[tuple[Any, ...], Field(min_length=1), Listed] = BUNDLED_PATTERNS
    """Pattern specs; from Python, also patterns and functions."""
    baseline: Annotated[tuple[Any, ...], Listed] = ()
    """The antenna to beat, which may be a file for each of its tilts. ``none`` means none."""
    tune: dict[str, Any] = Field(default_factory=dict)
    sha256: Annotated[tuple[str, ...], Listed] = ()
    """The hashes that the pattern files are expected to have."""
    skip_bad: bool = False
    band: bool = False
    gain: Annotated[Gain, ANY_CASE] = "lossless"

    scenario: Annotated[tuple[Any, ...], Field(min_length=1), Listed] = ("paper",)
    """Preset names, or mappings of scenario values that may hold a ``name`` and a ``preset``."""
    set: dict[str, Any] = Field(default_factory=dict)

    setting: Annotated[tuple[Annotated[Setting, ANY_CASE], ...], *Choices] = ("secmp",)
    precoder: Annotated[tuple[Annotated[Precoder, ANY_CASE], ...], *Choices] = ("mr",)
    power: Annotated[tuple[Annotated[Power, ANY_CASE], ...], *Choices] = ("dpa-pmf",)
    pilot_reuse: Annotated[tuple[Annotated[PilotReuse, NUMERIC], ...], *Choices] = (3,)

    drops: Count = Field(1000, ge=2, le=MOST_DROPS)
    seed: Count = Field(0, ge=0, lt=2**63)
    precision: Fraction | None = None
    solver: Annotated[Literal["default", "cvxpy"], ANY_CASE] = "default"
    solver_gap: Fraction = 1e-3

    explain: bool = False
    coverage: bool = False
    published: Published | None = None

    sweep: dict[str, Any] = Field(default_factory=dict)
    optimize: dict[str, Any] = Field(default_factory=dict)
    limits: Annotated[tuple[str, ...], Listed] = ()
    tolerances: dict[str, Any] = Field(default_factory=dict)

    def check_together(self) -> None:
        """Refuse keys that conflict, and ranges, limits and tolerances that cannot be read."""
        faults = Faults()
        if self.sweep and self.optimize:
            faults.add("A study has a sweep or an optimize section, not both.", ("optimize",))
        for key in ("limits", "tolerances"):
            if getattr(self, key) and not self.optimize:
                faults.add(f"{key} apply only to an optimize section.", (key,))
        if self.tune and self.optimize:
            faults.add(
                "A search cannot tune as well. Give the option to --vary (in a study file, to "
                "optimize) in place of --tune.",
                ("tune",),
            )
        for name in sorted(self.tune.keys() & self.sweep.keys()):
            faults.add(f"{name} is both swept and tuned. Keep one.", ("tune", name))
        for key, read in _SECTION_READERS.items():
            section = getattr(self, key)
            # Each entry alone shows its own fault, and all together whether they are too many.
            for part in [*({name: section[name]} for name in section), section] if section else []:
                try:
                    read(part)
                except EntryError as error:
                    faults.add(str(error), (key, *error.path[1:]))
        for place, text in enumerate(self.limits):
            with faults.gathered():
                read_limit(text, place)
        faults.raise_if_any()
