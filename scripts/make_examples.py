"""Write the synthetic files that the manual's walk-throughs use. All of them are made up."""

import numpy as np

import patterncraft as pc
from patterncraft import bundled, geodesy
from patterncraft.formats.writing import save_pattern

FOLDER = bundled.PATTERNS / "examples"
PANELS = {
    "panel-65-short": "beamwidth_deg=65,elements=4,peak_gain_dbi=9",
    "panel-65-tall": "beamwidth_deg=65,elements=8,peak_gain_dbi=9",
    "panel-90-tall": "beamwidth_deg=90,elements=8,peak_gain_dbi=7.6",
}


def turntable_text() -> str:
    """A cut as a range in Europe might save it, with the beam wherever the turntable started."""
    angle_deg = np.arange(0, 361, 5)
    level_dbm = -32 + 10 * np.log10(pc.ParabolicElement(95).gain(angle_deg - 140))
    level_dbm += np.random.default_rng(0).normal(0, 0.15, angle_deg.size)
    rows = [f"{a};{p:.2f}".replace(".", ",") for a, p in zip(angle_deg, level_dbm, strict=True)]
    return "\n".join(
        ["Synthetic example, not a measurement", "", "Angle (deg);Level (dBm)", *rows, ""]
    )


def sites_text() -> str:
    """Thirty sites about 550 m apart, off a grid as real ones are. They stand in the North Sea."""
    rng = np.random.default_rng(7)
    rows = ["site,latitude,longitude,height_m,azimuth_deg,downtilt_deg,electrical_tilt_deg"]
    for number in range(30):
        row, column = divmod(number, 6)
        grid_m = 550 * np.array([column - 2.75 + row % 2 / 2, (2 - row) * np.sqrt(3) / 2])
        latitude, longitude = geodesy.to_degrees(*grid_m + rng.normal(0, 70, 2), (55.0, 3.0))
        name = f"{'NS'[number // 15]}{number % 15 + 1:02}"
        count = {8: 4, 11: 2, 24: 2}.get(number, 3)
        height_m, first_deg = rng.integers(20, 36), rng.uniform(0, 360 / count)
        for sector in range(count):
            azimuth_deg = round((first_deg + 360 * sector / count + rng.normal(0, 12)) / 5) * 5
            tilts = f"{rng.choice([0, 0, 0, 1, 2])},{rng.choice([0, 0, 1, 2])}"
            rows.append(
                f"{name},{latitude:.6f},{longitude:.6f},{height_m},{azimuth_deg % 360},{tilts}"
            )
    return "\n".join(["Made-up example: these sites do not exist", "", *rows, ""])


def main() -> None:
    for name, parameters in PANELS.items():
        column = "spacing_wavelengths=0.8,electrical_tilt_deg=2"
        pattern = pc.load_pattern(f"3gpp:{parameters},{column}")
        pattern = pattern.with_info(name=name, frequency_mhz=1900.0)
        save_pattern(pattern, FOLDER / "vendor-files" / f"{name}.msi", overwrite=True)
    (FOLDER / "turntable.csv").write_text(turntable_text(), encoding="utf-8", newline="\n")
    (FOLDER / "sites.csv").write_text(sites_text(), encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
