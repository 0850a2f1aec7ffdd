"""The stored result: every number that a table or report shows, and nothing that needs a file.

Rates are in Mbit/s. A field ending in ``_ci`` or ``_ci_mbps`` is a 95% interval. An unknown value
is None, never NaN.
"""

from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from patterncraft.units import FloatArray

SCHEMA_VERSION = 1
ATTACHMENT_NAME = r"patterns/[0-9]+\.csv"

Interval = tuple[float, float]


def as_stored(values: FloatArray, decimals: int) -> list[Any]:
    """Return an array as rounded lists, with None in place of NaN."""
    return np.where(np.isnan(values), np.array(None), values.round(decimals)).tolist()


class RecordModel(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False, defer_build=True)


class Cuts(RecordModel):
    """A pattern as supplied, in dB, at even steps from -180 degrees. None marks missing data."""

    azimuth_db: list[float | None]
    elevation_db: list[float | None] | None
    """Around the vertical circle through the beam: 0 is the front horizon and 90 straight up."""


class DesignRecord(RecordModel):
    name: str
    spec: str | None
    sha256: str | None
    is_reference: bool
    is_reconstruction: bool
    family: str
    """The name that a design's frequencies share. Otherwise its own."""
    parameters: dict[str, float]
    """Where it stands in a sweep or a search."""
    inspection: dict[str, Any]
    """What ``inspect --json`` says of it."""
    cuts: Cuts


class Combination(RecordModel):
    """One way of running one scenario. Designs are ranked within a combination."""

    scenario: str
    setting: str
    precoder: str
    power: str
    pilot_reuse: int

    @property
    def combination(self) -> tuple[str, str, str, str, int]:
        return self.scenario, self.setting, self.precoder, self.power, self.pilot_reuse


class Curves(RecordModel):
    """Distributions over users, at the record's ``percentiles``."""

    rate_mbps: list[float]
    signal_db: list[float]
    """Relative to the noise, as is ``coherent_db``. -300 stands for none."""
    coherent_db: list[float]
    worst_share: list[list[float | None]]
    """The share of each square's users who are among the worst 5%. Rows run south to north and
    columns west to east, from -1 to 1 cell radii. Arrays stand at 0, 120 and 240 degrees."""


class Row(Combination):
    design: str
    rank: int | None = None
    """Shared by designs that cannot be told from the best of them. None for the benchmark."""
    tied_with: list[str] = []
    """The neighbours in the ranking that it cannot be told apart from."""
    likely_rate_mbps: float
    likely_rate_ci_mbps: Interval
    median_rate_mbps: float
    median_rate_ci_mbps: Interval
    gain_over_omni: float | None = None
    """The ratio of 95%-likely rates."""
    gain_over_omni_ci: Interval | None = None
    share_of_ideal: float | None = None
    """The 95%-likely rate over the ideal sector's, for a lossless, azimuth-only run."""
    lead_mbps: float | None = None
    """The paired difference from the next design in the ranking."""
    lead_ci_mbps: Interval | None = None
    unserved_share: float
    frequency_mhz: float | None = None
    scale: float = 1.0
    """The factor by which the supplied gain was multiplied."""
    solver_gap: float | None = None
    curves: Curves | None = None


class Verdict(Combination):
    """Who wins a combination. References count only where every design is one."""

    winner: str
    tied_with: list[str]
    """Every other candidate that cannot be told apart from the winner."""
    runner_up: str | None
    lead_mbps: float | None
    lead_ci_mbps: Interval | None
    confidence: float | None
    """The share of resamples in which the winner is ahead of the runner-up."""
    by_worst_frequency: bool
    """Whether designs with several frequencies are judged by their worst."""


class Explanation(Combination):
    design: str
    slice_centres_deg: list[float]
    change_mbps: list[float]
    """In the 95%-likely rate, for 1 dB more gain in each slice at the same total power."""
    change_ci_mbps: list[Interval]
    limited_by: dict[str, float]
    """Shares of ``noise``, ``noncoherent_interference`` and ``pilot_contamination`` in what holds
    down the SINR of its worst 5% of served users. Empty if those users are all unserved."""


class Coverage(RecordModel):
    """Single-antenna statistics at ``percentiles``, each user on the strongest array of all."""

    scenario: str
    design: str
    coupling_gain_db: list[float]
    geometry_sinr_db: list[float]


class Comparison(RecordModel):
    """A published figure beside ours."""

    label: str
    quantity: str
    published: float
    published_range: Interval | None
    ours: float | None
    ours_ci: Interval | None
    ratio: float | None
    """Ours over the published figure; None for a quantity in dB."""


class Tolerance(RecordModel):
    """How far one parameter may move before the rate falls 1% below the optimum's."""

    low: float
    high: float
    low_is_bound: bool
    """True where a bound, a limit or a design that cannot be built ends the range first."""
    high_is_bound: bool


class Trial(RecordModel):
    parameters: dict[str, float]
    likely_rate_mbps: float
    drops: int
    meets_limits: bool


class Optimum(RecordModel):
    """The winner of a search. Its rates are in ``results``, from drops the search never saw."""

    design: str
    spec: str | None
    parameters: dict[str, float]
    bounds: dict[str, Interval]
    start: str
    """The best design that the search started from."""
    lead_mbps: float
    lead_ci_mbps: Interval
    tolerances: dict[str, Tolerance]
    evaluations: int
    """Design-drops simulated in all."""
    trials: list[Trial]


class Record(RecordModel):
    schema_version: Literal[1] = 1
    patterncraft_version: str
    title: str
    gain: str
    drops: int
    seed: int
    results: list[Row]
    """Best first within each combination."""
    benchmark: list[Row]
    """Omni, for each scenario, precoder, power scheme and pilot reuse."""
    verdicts: list[Verdict]
    worst_case: list[Row] = []
    """Where a design has several frequencies: each family's worst row, ranked among those."""
    warnings: list[str]
    notes: list[str]
    """What the numbers are and are not."""
    sweep: dict[str, list[float]] = {}
    """The values that each swept parameter takes. Designs carry their own ``parameters``."""
    optimum: Optimum | None = None
    explanations: list[Explanation] = []
    coverage: list[Coverage] = []
    published_source: str | None = None
    published: list[Comparison] = []
    designs: list[DesignRecord]
    scenarios: dict[str, dict[str, Any]]
    percentiles: list[float]
    study: dict[str, Any]
    """The content of a study file that gives these numbers again."""
    attachments: dict[Annotated[str, Field(pattern=f"^{ATTACHMENT_NAME}$")], str] = {}
    """Pattern files, by name, for designs that came from Python and have no spec."""

    def brief(self) -> dict[str, Any]:
        """Return the record as JSON data, less the samples that only figures need."""
        rows = {"__all__": {"curves"}}
        left_out: Any = {
            "results": rows,
            "benchmark": rows,
            "worst_case": rows,
            "attachments": True,
        }
        return self.model_dump(mode="json", exclude=left_out | {"designs": {"__all__": {"cuts"}}})
