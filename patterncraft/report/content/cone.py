"""What a result says of a cone, and of the checks that a search made of its winner."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from patterncraft.antenna.cone.geometry import ConeGeometry
from patterncraft.errors import listed
from patterncraft.formats.spec.models import cone_geometry
from patterncraft.report.content import digits
from patterncraft.report.content.blocks import TableBlock, TextTable
from patterncraft.study.results.record import AsBuilt, Check3d, DesignRecord, Optimum


class StoredCone(NamedTuple):
    geometry: ConeGeometry
    members: list[DesignRecord]
    """The design at each of its frequencies, lowest first."""


def stored_cone(designs: Sequence[DesignRecord], name: str) -> StoredCone | None:
    """Return the cone to which the design of this name belongs, if it is one."""
    design = next(each for each in designs if each.name == name)
    if (geometry := cone_geometry(design.spec)) is None:
        return None
    members = [each for each in designs if each.family == design.family]
    return StoredCone(geometry, sorted(members, key=lambda d: d.inspection["frequency_mhz"]))


def description(cone: ConeGeometry) -> str:
    size = f"is {cone.diameter_mm:.4g} mm wide and {cone.depth_mm:.4g} mm deep"
    if not cone.has_dipole:
        return f"{size}. Its feed is an ideal point, which has no port and so no match."
    return (
        f"{size}. Its dipole is a wire {2 * cone.dipole_mm.radius:.3g} mm thick, with a balanced "
        f"port of {cone.port_ohm:g} ohm. The model has no balun, cable, radome or ohmic loss."
    )


def band_table(cone: StoredCone, rates_mbps: dict[str, str]) -> TableBlock:
    """Return the match, gain and beamwidth at each frequency."""

    def cells(design: DesignRecord) -> dict[str, str]:
        def figure(key: str, style: str) -> str:
            return (
                "" if design.inspection.get(key) is None else format(design.inspection[key], style)
            )

        ohm = design.inspection.get("impedance_ohm")
        return {
            "Frequency (MHz)": figure("frequency_mhz", "g"),
            "Impedance (ohm)": f"{ohm[0]:.1f} {'-+'[ohm[1] >= 0]} j{abs(ohm[1]):.1f}"
            if ohm
            else "",
            "S11 (dB)": figure("s11_db", ".1f"),
            "Peak gain (dBi)": figure("peak_gain_dbi", ".1f"),
            "Beamwidth (°)": figure("beamwidth_deg", ".1f"),
            "Front-to-back (dB)": figure("front_to_back_db", ".1f"),
            "95%-likely (Mbit/s)": rates_mbps.get(design.name, ""),
        }

    return TableBlock(TextTable.of_cells([cells(design) for design in cone.members], ()))


def winner_checks(best: Optimum) -> Iterator[str]:
    """Say how the winner fares as built, and in three dimensions."""
    if best.as_built:
        yield _as_built(best.as_built)
    yield from map(_in_3d, best.checks_3d)


def export_command(best: Optimum) -> str:
    suffix = "dxf" if (best.spec or "").startswith("cone:") else "msi"
    return f'patterncraft convert "{best.spec}" best.{suffix}'


def _as_built(built: AsBuilt) -> str:
    rate = digits.estimate(built.likely_rate_mbps, built.likely_rate_ci_mbps)
    by_size: dict[float, list[str]] = {}
    for name, tolerance in built.tolerances.items():
        by_size.setdefault(tolerance, []).append(name)
    held = "; ".join(f"±{size:g} on {listed(names)}" for size, names in by_size.items())
    return (
        f"As built, 9 in 10 reach {built.likely_rate_mbps:#.3g} Mbit/s ({rate.interval}), against "
        f"a nominal {built.nominal_rate_mbps:#.3g}. Of {len(built.rates_mbps)} simulated builds "
        f"({held}), {sum(built.meets_limits)} can be made and meet every limit. The search "
        "chose by such builds, so another design may have a higher nominal rate."
    )


def _in_3d(check: Check3d) -> str:
    return (
        f"In three dimensions it reaches {check.winner_3d_mbps:#.3g} Mbit/s, and the starting "
        f"design {check.start} reaches {check.start_3d_mbps:#.3g}. On the azimuth cut alone they "
        f"reach {check.winner_2d_mbps:#.3g} and {check.start_2d_mbps:#.3g}"
        + (", so the gain is gone." if check.is_gain_gone else ".")
    )
