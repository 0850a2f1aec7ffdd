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
    co_polar: "Cuts | None" = None
    cross_polar: "Cuts | None" = None
    sphere_db: list[list[float | None]] | None = None
    """Where it is known: rows from -90 to 90 degrees of elevation, and columns from -180 to 180
    of azimuth, both with their ends."""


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
    sinr_db: list[float] | None = None
    worst_share: list[list[float | None]]
    """The share of each square's users who are among the worst 5%. Rows run south to north and
    columns west to east, from -1 to 1 cell radii about the centre of a hexagon with a corner to
    the east. `Network.cell_arrays` says where the arrays stand. Empty for a site list."""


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
    gain_over_baseline: float | None = None
    """The same ratio to the baseline's. None without one, or if its users are out of coverage."""
    gain_over_baseline_ci: Interval | None = None
    out_of_coverage: bool = False
    """Whether the 95%-likely rate is too low to mean anything. Show no ratio against such a row."""
    tuned: dict[str, float] = {}
    """The best value of each tuned option, at which the row's rates were simulated."""
    tuned_range: dict[str, Interval] = {}
    """How far each can move from its best, alone, and stay within 1% of the best rate."""
    assumed: list[str] = []
    """What the design lacked and was given in this scenario, as sentences."""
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
    geometry_sir_db: list[float] = []
    """The same without noise."""
    users_per_sector: list[float] = []
    """Each sector's mean load. With a site list, they follow `Network.sectors`."""
    load_shares: list[float] = []
    """How often a sector has 0, 1, 2 and so on users."""


class Sector(RecordModel):
    """One row of a site list. x is east and y is north; the azimuth is a compass bearing."""

    site: str
    x_m: float
    y_m: float
    height_m: float
    azimuth_deg: float
    downtilt_deg: float = 0.0
    electrical_tilt_deg: float = 0.0
    power_dbm: float | None = None
    latitude_deg: float | None = None
    longitude_deg: float | None = None


class Network(RecordModel):
    """What a scenario's values come to."""

    keys_used: list[str]
    """The scenario values that took part."""
    gain: str
    """Its gain rule, ``lossless`` or ``absolute``."""
    sites: int
    arrays: int
    users: int
    counted_users: int
    streams_per_array: int | None
    """None where every user is served at once."""
    cell_arrays: list[tuple[float, float, float]] = []
    """In a regular layout, x and y of a cell's arrays in cell radii from its centre, and the way
    that each faces in degrees counter-clockwise from the x axis."""
    sectors: list[Sector] = []
    """The site list, if the scenario has one."""
    hull_m: list[tuple[float, float]] = []
    """The corners of the sites' convex hull, over which users are placed."""
    counted_outline_m: list[tuple[float, float]] = []
    """The corners of the part of it in which they are counted."""


class AreaMap(Combination):
    """A design over the counted area of a site list. The winner and the baseline each have one.

    Rows run south to north and columns west to east. None marks a square with too few users.
    """

    design: str
    is_baseline: bool
    x_edges_m: list[float]
    y_edges_m: list[float]
    users: list[list[int]]
    """How many simulated users fell in each square."""
    rate_mbps: list[list[float | None]]
    """The geometric mean over those users, so that the ratio of two maps is a mean gain."""
    sinr_db: list[list[float | None]]
    """The mean, in dB."""


class TuningPoint(RecordModel):
    values: dict[str, float]
    likely_rate_mbps: float
    """On the drops of the tuning. A value dropped early is scaled by its ratio to the best."""
    drops: int


class Tuning(Combination):
    """How a design's 95%-likely rate depends on the tuned options."""

    design: str
    """The name of its family."""
    is_baseline: bool = False
    points: list[TuningPoint]


class OverallVerdict(RecordModel):
    """One answer over all the scenarios of a study, for one setting."""

    setting: str
    combinations: list[tuple[str, str, str, str, int]]
    """The rankings that it covers. Those whose users are out of coverage are left out."""
    winner: str
    """A family's name, as are all the names here."""
    best_everywhere: list[str]
    """The designs that win or tie in every one. If none does, the winner loses least."""
    worst_loss: dict[str, float]
    """For each design, its greatest shortfall from a ranking's winner, as a share of 1."""
    worst_scenario: dict[str, str]
    """Where that is."""
    beats_baseline: dict[str, bool] = {}
    """For each of those scenarios that has a baseline, whether the winner is clearly above it."""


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


class AsBuilt(RecordModel):
    """The winner of a search, built many times within a workshop's tolerances."""

    tolerances: dict[str, float]
    """How far each dimension may be off, to either side."""
    nominal_rate_mbps: float
    likely_rate_mbps: float
    """The 95%-likely rate that 9 in 10 builds reach."""
    likely_rate_ci_mbps: Interval
    rates_mbps: list[float]
    """Each build's 95%-likely rate at its worst frequency; 0 if it cannot be made."""
    meets_limits: list[bool]


class Check3d(RecordModel):
    """The 95%-likely rates of a 2-D search's winner and of a starting design, in 2-D and 3-D."""

    start: str
    winner_2d_mbps: float
    start_2d_mbps: float
    winner_3d_mbps: float
    start_3d_mbps: float
    lead_3d_ci_mbps: Interval
    is_gain_gone: bool
    """Whether a lead in 2-D turns from clear to none in 3-D, or to a clear loss."""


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
    as_built: AsBuilt | None = None
    checks_3d: list[Check3d] = []


class Record(RecordModel):
    schema_version: Literal[1] = 1
    patterncraft_version: str
    title: str
    author: str = ""
    project: str = ""
    date: str | None = None
    """The day of the run, as YYYY-MM-DD."""
    gain: str
    """The gain rule, or ``mixed`` if the scenarios differ in it."""
    drops: int
    seed: int
    results: list[Row]
    """Best first within each combination."""
    benchmark: list[Row]
    """Omni, for each scenario, precoder, power scheme and pilot reuse."""
    baseline: list[Row] = []
    """The antenna to beat, in each combination that has one, at its worst frequency."""
    baseline_designs: list[DesignRecord] = []
    verdicts: list[Verdict]
    overall: list[OverallVerdict] = []
    """Only where a study has several scenarios."""
    tuning: list[Tuning] = []
    area_maps: list[AreaMap] = []
    networks: dict[str, Network] = {}
    """By scenario. Results of the first release have none, and all have the paper's layout."""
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
            "baseline": rows,
            "baseline_designs": {"__all__": {"cuts"}},
            "area_maps": True,
            "attachments": True,
        }
        return self.model_dump(mode="json", exclude=left_out | {"designs": {"__all__": {"cuts"}}})
