"""A column's key as a heading in words with its unit, and the number format that suits it."""

import re

from patterncraft.antenna.analysis.metrics import LABELS

_UNITS = {
    "mbps": ("Mbit/s", "0.000"),
    "db": ("dB", "0.0"),
    "dbi": ("dBi", "0.00"),
    "dbm": ("dBm", "0.0"),
    "deg": ("degrees", "0.0"),
    "mhz": ("MHz", "General"),
    "mm": ("mm", "0.0"),
    "m": ("m", "0"),
    "ohm": ("ohms", "0.0"),
    "percent": ("%", "0.0"),
}
_WORDS = {
    "likely_rate": "95%-likely rate",
    "lead": "Lead over the next design",
    "change": "Change in the 95%-likely rate for 1 dB more",
    "gain_over_omni": "Rate over the Omni benchmark's",
    "gain_over_baseline": "Rate over the baseline's",
    "share_of_ideal": "Share of the ideal sector's rate",
    "unserved_share": "Users unserved",
    "scale": "Gain multiplied by",
    "gain": "Gain ranked as",
    "power": "Power control",
    "signal": "Signal over noise",
    "coherent": "Coherent interference over noise",
    "sinr": "SINR",
    "geometry_sinr": "Geometry SINR",
    "s11": "S11",
    "sha256": "SHA-256 of the file",
    "check": "Lossless check",
    "ratio": "Ours over published",
    "baseline_sinr": "Baseline SINR",
    "geometry_sir": "Geometry SIR",
    "x": "East",
    "y": "North",
}
_ENDS = {"low": "low end of 95% interval", "high": "high end of 95% interval"}


def heading(key: str) -> str:
    """Return "Median rate (Mbit/s)" for ``median_rate_mbps``."""
    if key in LABELS:
        words, unit = LABELS[key]
        return f"{words} ({unit})"
    if tuned := re.fullmatch(r"tuned_(.+?)(_from|_to)?", key):
        what = heading(tuned[1])
        return f"{what}, within 1% {tuned[2][1:]}" if tuned[2] else f"{what}, best"
    stem, _, suffix = key.rpartition("_")
    if stem and suffix in _UNITS:
        return f"{heading(stem)} ({_UNITS[suffix][0]})"
    if stem and suffix in _ENDS:
        return f"{heading(stem)}, {f'{suffix} end' if stem == 'published' else _ENDS[suffix]}"
    return _WORDS.get(key, key.replace("_", " ").capitalize())


def number_format(key: str) -> str:
    """Return the spreadsheet's format for a column of floats."""
    if "share" in key.split("_"):
        return "0.0%"
    if key.startswith(("percentile", "latitude", "longitude", "tuned_")):
        return "General"
    return _UNITS.get(key.rpartition("_")[2], ("", "0.000"))[1]
