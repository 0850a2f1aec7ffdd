"""A small real result, dressed by hand as tuned panels on three sites, with known numbers."""

from patterncraft.study.results.record import (
    AreaMap,
    Coverage,
    Network,
    OverallVerdict,
    Sector,
    Tuning,
    TuningPoint,
)

TILTS_DEG = {"narrow": 6.0, "wide": 9.0, "installed": 3.0}
RATES_MBPS = {"narrow": 2.4, "wide": 2.1, "installed": 2.0}
WINNER_MAP = [[1.0, 2.0, 4.0], [8.0, None, 3.0]]  # the south row first
BASELINE_MAP = [[2.0, 2.0, 2.0], [4.0, None, 0.0]]
LOADS = [5.0, 9.0, 14.0, 2.0]
ASSUMED = "It has no elevation data, and takes the baseline's."


def changed(model, **changes):
    return model.model_copy(update=changes)


def deployed(record):
    """Return the record of a run of two designs as one with sites, tuning and a baseline."""
    choices = record.verdicts[0].model_dump(
        include={"scenario", "setting", "precoder", "power", "pilot_reuse"}
    )
    designs = [
        changed(record.designs[0], name=n, family=n, is_reconstruction=False) for n in TILTS_DEG
    ]
    narrow, wide, installed = (_row(record.results[0], name) for name in TILTS_DEG)
    rows = [changed(narrow, rank=1), changed(wide, rank=2, assumed=[ASSUMED])]
    lead = {"lead_mbps": 0.3, "lead_ci_mbps": (0.24, 0.36), "confidence": 1.0, "tied_with": []}
    values = {"layout": "sites", "sites": "/home/ann/cluster.csv", "bs_power_dbm": 46.0}
    edges = {"x_edges_m": [0, 1000, 2000, 3000], "y_edges_m": [0, 1000, 2000]}
    areas = [
        AreaMap(
            **choices,
            **edges,
            design=name,
            is_baseline=name == "installed",
            rate_mbps=grid,
            sinr_db=grid,
            users=[[9, 8, 7], [6, 0, 5]],
        )
        for name, grid in (("narrow", WINNER_MAP), ("installed", BASELINE_MAP))
    ]
    curve = list(record.percentiles)
    coverage = Coverage(
        scenario="paper",
        design="narrow",
        coupling_gain_db=curve,
        geometry_sinr_db=curve,
        users_per_sector=LOADS,
        load_shares=[0.1, 0.6, 0.3],
    )
    return changed(
        record,
        author="Ann <b>",
        project="=North",
        date="2026-03-04",
        designs=designs[:2],
        results=rows,
        baseline=[changed(installed, rank=None)],
        baseline_designs=designs[2:],
        verdicts=[changed(record.verdicts[0], winner="narrow", runner_up="wide", **lead)],
        tuning=[_tuning(choices, name) for name in TILTS_DEG],
        scenarios={"paper": record.scenarios["paper"] | values},
        networks={"paper": _network()},
        area_maps=areas,
        coverage=[coverage],
    )


def in_two_scenarios(record, best_everywhere):
    def doubled(items):
        return [*items, *(changed(each, scenario="rural") for each in items)]

    parts = {
        key: doubled(getattr(record, key))
        for key in ("results", "benchmark", "baseline", "verdicts")
    }
    overall = OverallVerdict(
        setting="secmp",
        combinations=[each.combination for each in parts["verdicts"]],
        winner="wide",
        best_everywhere=best_everywhere,
        worst_loss={"narrow": 0.3, "wide": 0.125},
        worst_scenario={"narrow": "rural", "wide": "paper"},
    )
    return changed(
        record,
        **parts,
        overall=[overall],
        scenarios=record.scenarios | {"rural": record.scenarios["paper"]},
        networks=record.networks | {"rural": record.networks["paper"]},
    )


def _row(row, name):
    rate_mbps, tilt_deg = RATES_MBPS[name], TILTS_DEG[name]
    gain = rate_mbps / RATES_MBPS["installed"]
    return changed(
        row,
        design=name,
        tied_with=[],
        likely_rate_mbps=rate_mbps,
        likely_rate_ci_mbps=(rate_mbps - 0.05, rate_mbps + 0.05),
        gain_over_baseline=gain,
        gain_over_baseline_ci=(1, 1) if name == "installed" else (gain - 0.04, gain + 0.04),
        tuned={"downtilt_deg": tilt_deg},
        tuned_range={"downtilt_deg": (tilt_deg - 1, tilt_deg + 2)},
    )


def _tuning(choices, name):
    points = [
        TuningPoint(
            values={"downtilt_deg": tilt},
            likely_rate_mbps=RATES_MBPS[name] - abs(tilt - TILTS_DEG[name]) / 10,
            drops=9,
        )
        for tilt in (12, 0, 3, 6, 9)
    ]
    return Tuning(**choices, design=name, is_baseline=name == "installed", points=points)


def _network():
    places = [("A", 0, 0, 90), ("A", 0, 0, 200), ("$B$", 3000, 0, 0), ("C", 1000, 2000, 135)]
    sectors = [
        Sector(
            site=site,
            x_m=x,
            y_m=y,
            height_m=25,
            azimuth_deg=bearing,
            latitude_deg=52 + y / 111_270,
            longitude_deg=5 + x / 68_680,
        )
        for site, x, y, bearing in places
    ]
    hull = [(0, 0), (3000, 0), (1000, 2000)]
    return Network(
        keys_used=["frequency_mhz", "bs_power_dbm", "sites"],
        gain="lossless",
        sites=3,
        arrays=4,
        users=18,
        counted_users=9,
        streams_per_array=1,
        sectors=sectors,
        hull_m=hull,
        counted_outline_m=[(500, 200), (2500, 200), (1000, 1500)],
    )
