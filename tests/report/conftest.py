"""Small real results of every kind, each simulated once."""

import functools

import numpy as np
import pytest

import patterncraft as pc
from tests.report.deployed import deployed

SMALL = {"rings": 1, "users_per_cell": 6, "drops": 30, "workers": 1}
ODD_NAMES = ["<script>x</script>", "=1+1", "$a_b$", "[red]", "_first", "Антенна Ω"]


def twin_beam(width_deg, apart_deg, floor_db=25):
    if width_deg > 100 and apart_deg > 0:
        raise pc.PatterncraftError("It cannot be built.")
    return pc.FunctionPattern(
        lambda az: 10 ** (-np.minimum(12 * ((abs(az) - apart_deg) / width_deg) ** 2, floor_db) / 10)
    )


def _named():
    widths_deg = (100, 30, 40, 50, 60, 70)
    beams = [pc.ParabolicElement(beamwidth_deg=width_deg) for width_deg in widths_deg]
    named = [beam.with_info(name=name) for beam, name in zip(beams, ODD_NAMES, strict=True)]
    return pc.rank(["irp", *named], **SMALL)


def _band(folder):
    for name, widths_deg in {"peaky": (100, 60, 30), "steady": (80, 70, 75)}.items():
        lines = [
            f"{mhz},{deg},{-min(12 * (deg / width_deg) ** 2, 25)}"
            for mhz, width_deg in zip((1800, 1900, 2000), widths_deg, strict=True)
            for deg in range(-180, 180, 5)
        ]
        (folder / f"{name}.csv").write_text("\n".join(["freq (MHz),angle (deg),gain (dB)", *lines]))
    return pc.rank(folder, band=True, setting="secmp,compsec", **SMALL)


def _published():
    values = [
        {"design": "arp-3", "quantity": "likely_rate_mbps", "value": 2.0},
        {"quantity": "geometry_sinr_db", "percentile": 50, "value": 3.0, "range": [-40, 40]},
    ]
    published = {"source": "A trial", "values": values}
    return pc.rank("arp-3", published=published, coverage=True, explain=True, **SMALL)


@pytest.fixture(scope="session")
def results(tmp_path_factory):
    """Return a result by kind: ``results("sweep")``."""
    grid = {"width_deg": [30, 60, 90, 120], "apart_deg": [0, 20, 50], "floor_db": [15, 25]}
    makers = {
        "named": _named,
        "published": _published,
        "band": lambda: _band(tmp_path_factory.mktemp("band")),
        "settings": lambda: pc.rank("irp", setting="secmp,compomn", pilot_reuse=[1, 3], **SMALL),
        "isotropic": lambda: pc.rank(["arp-2", "arp-3"], setting="omni", **SMALL),
        "sweep": lambda: pc.sweep([twin_beam, "arp-1"], grid, **SMALL),
        "search": lambda: pc.optimize("3gpp", {"beamwidth_deg": (40, 140, 10)}, **SMALL),
    }
    return functools.cache(lambda kind: makers[kind]())


@pytest.fixture(scope="session")
def saved(results, tmp_path_factory):
    """The folder of the result with odd names, as a PDF and a workbook too. Do not change it."""
    folder = tmp_path_factory.mktemp("saved")
    results("named").save(folder, formats="pdf,xlsx")
    return folder


@pytest.fixture
def odd_names():
    return ODD_NAMES


@pytest.fixture(scope="session")
def deployed_record():
    """Tuned panels on own sites against a baseline, with the numbers of ``deployed.py``."""
    return deployed(pc.rank(["arp-3", "arp-1"], **SMALL)._record)
