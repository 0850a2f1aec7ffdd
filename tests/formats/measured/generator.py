"""A known, lopsided antenna in random layouts, wordings, units and damages.

Each file is truthful: its words may be missing or invented, but never wrong. It must be read
rightly, or refused with a spec that a user who knows the file would pick and that then reads
rightly. ``python -m tests.formats.measured.generator 20000`` prints the shares for that many.
"""

import io
import re
import sys
import tempfile
import warnings
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from random import Random

import numpy as np
import openpyxl
import scipy.io

from patterncraft import PatterncraftError, load_pattern
from patterncraft.formats.spec.grammar import split_spec

ANGLE_NAMES = [
    "Angle",
    "Azimuth",
    "az",
    "Phi",
    "Winkel",
    "Position",
    "ANGLE",
    "Turntable",
    "Ángulo",
]
LEVELS = {  # the unit's option, then the names and the ways to spell the unit
    "dbi": (["Gain", "Realized gain", "Gewinn", "Measured"], ["dBi", "dBi", "dBic"]),
    "db": (["Level", "S21", "Amplitude", "Normalised", "Pegel"], ["dB"]),
    "dbm": (["RSSI", "Power", "Received power", "Signal"], ["dBm"]),
    "loss": (["Attenuation", "Path loss", "Dämpfung"], ["dB"]),
    "power": (["Power", "Intensity"], ["mW", "W", "uW"]),
    "field": (["Field", "Voltage", "E"], ["V/m", "mV"]),
}
TITLES = ["Range 2, 12 May", "Operator: Ann", "Distance 3 m", "Tx power 10 dBm", "Cable loss 2 dB"]
TITLES += ["Reference horn 10 dBi", "Points,72", "Mode CW", "Prototype B rev 3"]
SAME_UNIT = {"dbm": "db"}


@dataclass
class Antenna:
    left_deg: float
    right_deg: float
    high_deg: float
    tilt_deg: float
    floor_db: float
    gain_dbi: float
    turn_deg: float = 0.0

    @classmethod
    def drawn(cls, rng):
        right_deg = rng.uniform(35, 80)
        return cls(
            right_deg * rng.uniform(1.3, 1.6),
            right_deg,
            rng.uniform(20, 40),
            rng.choice([0, 10]),
            -rng.uniform(22, 35),
            rng.uniform(6, 18),
        )

    def across_db(self, azimuth_deg):
        angle = (np.asarray(azimuth_deg, float) - self.turn_deg + 180) % 360 - 180
        beam = -12 * (angle / np.where(angle > 0, self.left_deg, self.right_deg)) ** 2
        return np.maximum(np.maximum(beam, -14 - 12 * ((angle + 110) / 30) ** 2), self.floor_db)

    def upward_db(self, elevation_deg):
        angle = (np.asarray(elevation_deg, float) + self.tilt_deg + 180) % 360 - 180
        return np.maximum(-12 * (angle / self.high_deg) ** 2, self.floor_db)

    def sphere_db(self, azimuth_deg, elevation_deg):
        return np.maximum(
            self.across_db(azimuth_deg) + self.upward_db(elevation_deg), self.floor_db
        )

    def rival(self):
        return Antenna(1.5 * self.right_deg, self.left_deg, 50, 0, -20, 9, self.turn_deg)


@dataclass
class Case:
    rng: Random
    antenna: Antenna
    layout: str = ""
    rows: list = field(default_factory=list)
    sheets: dict = field(default_factory=dict)
    true: dict = field(default_factory=dict)
    """For each option, the values that are true of the file."""
    probes_deg: np.ndarray = None
    has_elevation: bool = False
    has_unseen_words: bool = False
    needs_option: bool = False
    """Whether the file leaves out something that no reader could know."""

    def chance(self, share):
        return self.rng.random() < share

    def word(self):
        self.has_unseen_words = True
        syllables = [self.rng.choice("bdgjklmnrstvz") + self.rng.choice("aeiouy") for _ in range(3)]
        return "".join(syllables).capitalize() + "q"

    def named(self, name, unit):
        form = self.rng.choice(["{} ({})", "{} ({})", "{} [{}]", "{}({})", "{}_{}", "{} in {}"])
        return form.format(name, unit) if unit else name

    def knows(self, options):
        """Whether a user who knows the file would agree with these options."""
        return all(value in self.true.get(key, ()) for key, value in options.items())


def angle_column(case):
    """Return a name, the numbers in the file, and the degrees that they stand for."""
    rng = case.rng
    name = case.word() if case.chance(0.15) else rng.choice(ANGLE_NAMES)
    is_closed = case.chance(0.4)
    if case.chance(0.1):
        turn, step = rng.choice([(200, 2), (400, 4), (800, 8), (4096, 32), (60, 0.5), (90, 1)])
        numbers = np.arange(0, turn + step * is_closed, step)
        case.true["units_per_turn"], case.needs_option = {str(turn)}, True
        unit = (
            case.word() if case.chance(0.3) else rng.choice(["steps", "counts", "s", "", "ticks"])
        )
        return case.named(name, unit), numbers, numbers * 360 / turn
    step = rng.choice([2, 3, 5, 5, 10])
    degrees = np.arange(0, 360 + step * is_closed, step) + rng.choice([0, -180])
    degrees = degrees[:: rng.choice([1, 1, 1, -1])]
    if case.chance(0.08):
        case.true["angle_unit"] = {"rad"}
        return case.named(name, rng.choice(["rad", ""])), np.radians(degrees), degrees
    case.true["angle_unit"] = {"deg"}
    if case.chance(0.05):
        return case.named(name, "deg, clockwise"), degrees, -degrees
    unit = case.word() if case.chance(0.03) else rng.choice(["deg", "°", "degrees", "", ""])
    return case.named(name, unit), degrees, degrees


def level_scale(case, kinds=("dbi", "dbi", "dbi", "db", "db", "dbm", "loss", "power", "field")):
    """Return a name, its unit's spelling, and what turns dB below the peak into its numbers."""
    rng, kind = case.rng, case.rng.choice(kinds)
    name, unit = map(rng.choice, LEVELS[kind])
    offset = {"dbi": case.antenna.gain_dbi, "dbm": -45.5, "loss": -rng.choice([0, 0, 48])}
    offset = offset.get(kind, rng.choice([0, 0, -31, 70] if kind == "db" else [0, 17]))
    if kind == "loss" and case.chance(0.4):
        name, unit = ("RSSI", "-dBm") if offset else ("Level", "dB below peak")
    name = case.word() if case.chance(0.15) else name
    unit = case.word() if case.chance(0.04) else "" if case.chance(0.1) else unit
    case.true["unit"] = {SAME_UNIT.get(kind, kind)}

    def numbers(level_db):
        level_db = level_db + offset
        if kind in ("power", "field"):
            return 10 ** (level_db / (10 if kind == "power" else 20))
        return (-level_db if kind == "loss" else level_db).round(2) + 0.0

    return name, unit, numbers


def with_other_columns(case, columns, level_db):
    """Add what a rig logs beside the pattern, and return the new place of each first column."""
    count, rng = len(level_db), case.rng
    noise = np.random.default_rng(rng.getrandbits(32))
    others = {
        "Phase (deg)": noise.uniform(-180, 180, count).round(1),
        "Temperature (°C)": (21 + noise.normal(0, 0.2, count)).round(1),
        "S11 (dB)": (-14 + noise.normal(0, 0.1, count)).round(2),
        "Noise floor (dBm)": (-92 + noise.normal(0, 1, count)).round(1),
        "Time (s)": np.arange(count) * 0.7 + 3,
        "Tx power (dBm)": np.full(count, 10.0),
    }
    columns = columns + rng.sample(list(others.items()), rng.choice([0, 0, 0, 1, 1, 2]))
    if case.chance(0.05):
        columns.append((case.word(), (40 + noise.normal(0, 2, count)).round(1)))
    if case.chance(0.1):
        return [(rng.choice(["No", "Index", "Sample", ""]), np.arange(count)), *columns], 1
    return columns, 0


def as_rows(columns, has_header=True):
    names, numbers = zip(*columns, strict=True)
    rows = [list(row) for row in zip(*(np.asarray(each).tolist() for each in numbers), strict=True)]
    return [list(names), *rows] if has_header else rows


def one_cut(case):
    antenna = case.antenna
    angle_name, angles, degrees = angle_column(case)
    name, unit, numbers = level_scale(case)
    level_db = antenna.across_db(degrees)
    columns = [(angle_name, angles), (case.named(name, unit), numbers(level_db))]
    case.probes_deg = degrees
    if case.chance(0.1) and "clockwise" not in angle_name:
        case.true |= {"column": {"2"}, "azimuth": {"1"}}
        return as_rows(columns, has_header=False)
    is_level_first = case.chance(0.08)
    columns, shift = with_other_columns(case, columns[:: -1 if is_level_first else 1], level_db)
    case.true["column"] = {str(shift + 2 - is_level_first)}
    case.true["azimuth"] = {str(shift + 1 + is_level_first)}
    rows = as_rows(columns)
    if len(columns) == 2 and case.chance(0.08):
        return [list(row) for row in zip(*rows, strict=True)]
    return rows


def two_antennas(case):
    rng, case.needs_option = case.rng, True
    angle_name, angles, case.probes_deg = angle_column(case)
    _, unit, numbers = level_scale(case, ("dbi", "db", "dbm"))
    names = [("Measured", "Simulated"), ("Port 1", "Port 2"), ("Sample A", "Sample B")]
    names += [("Patch", "Cross dipole"), ("AUT", "Reference antenna"), ("Gain", "Level")]
    names += [("Horn", "Axial mode helix"), ("Gain", case.word()), (case.word(), case.word())]
    names = rng.choice(names)[:: rng.choice([1, -1])]
    ours = rng.choice([0, 1])
    pair = [case.antenna, case.antenna.rival()][:: -1 if ours else 1]
    levels = [numbers(antenna.across_db(case.probes_deg)) for antenna in pair]
    header, style = [angle_name, case.named("Level", unit)], rng.randrange(6)
    first, second = ([header, *as_rows([(0, angles), (0, each)], False)] for each in levels)
    case.true["azimuth"] = {"1"}
    if style < 2:
        case.true["column"] = {str(2 + ours)}
        labels = [case.named(name, unit) for name in names]
        return as_rows([(angle_name, angles), *zip(labels, levels, strict=True)])
    case.true["entry"] = {f"table {ours + 1}", f"sweep {ours + 1}", names[ours]}
    case.true["sheet"] = {names[ours]}
    if style == 2:
        case.sheets = {names[0]: first, names[1]: second}
        return first
    if style == 3:
        return [[names[0]], *first, [], [names[1]], *second]
    return [*first, [], *second] if style == 4 else [*first, *second[1:]]


def polarisations(case):
    angle_name, angles, degrees = angle_column(case)
    name, unit, numbers = level_scale(case, ("dbi", "db", "dbm"))
    level_db, case.probes_deg = case.antenna.across_db(degrees), degrees
    share = 0.5 + 0.4 * np.sin(np.radians(2 * degrees) + 1)
    first, second = (numbers(level_db + 10 * np.log10(part)) for part in (share, 1 - share))
    names = [("H-pol", "V-pol"), ("LHCP", "RHCP"), ("E-theta", "E-phi"), (case.word(), case.word())]
    names, style = case.rng.choice(names), case.rng.randrange(4)
    case.true |= {"azimuth": {"1"}, "column": {"total"}, "entry": {"total"}}
    if style == 0:
        names, first, second = (
            ("Co-pol", "Cross-pol"),
            numbers(level_db),
            numbers(level_db / 2 - 22),
        )
        case.true["column"] = {"2"}
    if style == 1:
        labels = np.repeat(names, angles.size)
        levels = (case.named(name, unit), np.r_[first, second])
        return as_rows([(angle_name, np.tile(angles, 2)), ("Polarization", labels), levels])
    columns = [(angle_name, angles)]
    columns += [(case.named(n, unit), x) for n, x in zip(names, (first, second), strict=True)]
    if style == 2:
        columns.append((case.named("Total", unit), numbers(level_db)))
        case.true["column"] = {"4"}
    return as_rows(columns)


def frequencies(case):
    angle_name, angles, case.probes_deg = angle_column(case)
    name, unit, numbers = level_scale(case, ("dbi", "dbi", "db", "loss"))
    rival, name = case.antenna.rival(), case.named(name, unit)
    antennas = {900: rival, 1900: case.antenna, 2600: rival}
    levels = {mhz: numbers(each.across_db(case.probes_deg)) for mhz, each in antennas.items()}
    spell = case.rng.choice([lambda mhz: f"{mhz} MHz", lambda mhz: f"{mhz / 1000:g} GHz"])
    tables = {spell(mhz): as_rows([(angle_name, angles), (name, x)]) for mhz, x in levels.items()}
    style = case.rng.randrange(5)
    case.true["azimuth"] = {"2" if style < 2 else "1"}
    if style < 2:
        rows = [["Frequency (MHz)", angle_name, name]]
        for mhz, table in zip(levels, tables.values(), strict=True):
            rows += [
                [mhz if style == 0 or i == 0 else None, *row] for i, row in enumerate(table[1:])
            ]
        return rows
    if style == 2:
        body = as_rows([(0, angles), *levels.items()], has_header=False)
        return [[angle_name, name, None, None], [None, *tables], *body]
    case.sheets = tables if style == 3 else {}
    return [row for title, table in tables.items() for row in [[f"Frequency: {title}"], *table]]


def two_cuts(case):
    case.antenna.turn_deg, case.has_elevation = 0.0, True
    name, unit, numbers = level_scale(case, ("dbi", "dbi", "db", "loss"))
    degrees = case.probes_deg = np.arange(-180, 180, 5)
    across, upward = (
        numbers(case.antenna.across_db(degrees)),
        numbers(case.antenna.upward_db(degrees)),
    )
    titles = [("Azimuth", "Elevation"), ("H-plane", "E-plane"), ("Horizontal cut", "Vertical cut")]
    titles, style, name = case.rng.choice(titles), case.rng.randrange(4), case.named(name, unit)
    tables = [as_rows([("Angle", degrees), (name, levels)]) for levels in (across, upward)]
    named = list(zip(titles, tables, strict=True))[:: case.rng.choice([1, -1])]
    if style == 0:
        merged = [["Angle", name, None], [None, *titles]]
        return [*merged, *as_rows([(0, degrees), (0, across), (0, upward)], has_header=False)]
    if style == 1:
        body = ([*left, *right] for left, right in zip(named[0][1], named[1][1], strict=True))
        return [[named[0][0], None, named[1][0], None], *body]
    case.sheets = dict(named) if style == 2 else {}
    return [row for title, table in named for row in [[title], *table, []]]


def levels_only(case):
    step, is_closed = case.rng.choice([1, 2, 5, 10]), case.chance(0.3)
    case.probes_deg = np.arange(0, 360 + step * is_closed, step)
    name, unit, numbers = level_scale(case, ("dbi", "db", "field"))
    case.true["azimuth"], case.needs_option = {f"0:{case.probes_deg[-1]}:{step}"}, step > 1
    return as_rows([(case.named(name, unit), numbers(case.antenna.across_db(case.probes_deg)))])


def sphere(case):
    rng, case.has_elevation = case.rng, True
    case.antenna.turn_deg = 0.0
    name, unit, numbers = level_scale(case, ("dbi", "dbi", "db", "power"))
    start, name = rng.choice([0, -180]), case.named(name, unit)
    around = case.probes_deg = np.arange(0, 360 + rng.choice([0, 15]), 15) + start
    zero = rng.choice(["zenith", "horizon"])
    upward = np.arange(-90, 91, 10)
    across = (90 - upward)[::-1] if zero == "zenith" else upward
    levels = numbers(
        case.antenna.sphere_db(around, (90 - across if zero == "zenith" else across)[:, None])
    )
    own = ("theta", "phi") if zero == "zenith" else ("elevation", "azimuth")
    names = [
        own,
        own,
        own,
        ("theta", "phi"),
        (case.word(), case.word()),
        ("Step axis", "Scan axis"),
    ]
    names, style = [each.capitalize() for each in rng.choice(names)], rng.randrange(5)
    case.true |= {"vertical_zero": {zero}, "vertical_sense": {"up"} if zero == "horizon" else set()}
    case.true[own[0]] = {f"{across[0]}:{across[-1]}:10", "1"}
    case.true[own[1]] = {f"{start}:{around[-1]}:15"}
    if style < 3:
        mesh = [a.ravel() for a in np.meshgrid(across, around, indexing="ij")]
        order = np.arange(levels.size) if case.chance(0.5) else np.argsort(mesh[1], kind="stable")
        columns = [
            (n, x[order]) for n, x in zip([*names, name], [*mesh, levels.ravel()], strict=True)
        ]
        case.true[own[1]] = {"2"}
        return as_rows(columns, has_header=not case.chance(0.1))
    if style == 3:
        body = [[angle, *row] for angle, row in zip(across.tolist(), levels.tolist(), strict=True)]
        return [[name], ["\\".join(names), *around.tolist()], *body]
    case.needs_option = True
    if start == (-180 if zero == "zenith" else 0):  # the turn's start only turns the beam
        case.true[own[1]] = {f"{-180 - start}:{around[-1] - 2 * start - 180}:15"}
        case.layout += " turned"
    return [[name], *(levels if case.chance(0.7) else levels.T).tolist()]


LAYOUTS = [one_cut] * 8 + [two_antennas, polarisations, frequencies, two_cuts, sphere] * 2
LAYOUTS += [levels_only]


def damaged(case, rows):
    """Return rows as people leave them: titled, gappy, paused and with a cell lost."""
    rng, rows = case.rng, [list(row) for row in rows]
    long = [i for i, row in enumerate(rows) if len(row) > 1 and not isinstance(row[-1], str)][
        12:-12
    ]
    if long and case.layout == "one_cut":
        if case.chance(0.15):
            row = rows[rng.choice(long)]
            row[rng.randrange(len(row))] = rng.choice([None, None, "NaN", "#N/A"])
        if case.chance(0.1):
            is_named = isinstance(rows[0][0], str)
            rows.insert(rng.choice(long), rng.choice([["# paused"], rows[0] if is_named else []]))
    if long and case.chance(0.1):
        rows.insert(rng.choice(long), [])
    if case.chance(0.3):
        rows = [*([title] for title in rng.sample(TITLES, 2)), [case.word()], [], *rows]
    return [*rows, [], ["Measured by Ann"]] if case.chance(0.1) else rows


def write(case, folder):
    rng, rows = case.rng, case.rows
    if case.sheets or case.chance(0.05):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, table in (case.sheets or {"Sheet1": rows}).items():
            sheet = book.create_sheet(title)
            for row in table:
                sheet.append(row)
        book.save(path := folder / "case.xlsx")
        return path
    is_plain = all(len(row) == len(rows[0]) and None not in row for row in rows)
    is_plain = is_plain and all(isinstance(name, str) and name for name in rows[0])
    if (
        is_plain
        and not any(isinstance(x, str) for row in rows[1:] for x in row)
        and case.chance(0.15)
    ):
        arrays = dict(zip(rows[0], np.array(rows[1:]).T, strict=True))
        if case.chance(0.5) or not all(name.isascii() and len(name) < 30 for name in arrays):
            np.savez(
                path := folder / "case.npz", **{n.replace("/", " "): x for n, x in arrays.items()}
            )
        else:
            scipy.io.savemat(path := folder / "case.mat", arrays)
        return path
    has_gaps = any(cell in (None, "") for row in rows[:8] for cell in row)
    separator = rng.choice([",", ",", ";", "\t"] + ["   "] * (not has_gaps))
    is_comma_decimal = separator != "," and case.chance(0.4)

    def spelled(cell):
        if cell is None or isinstance(cell, str):
            return f'"{cell}"' if separator in (cell or "") else cell or ""
        return f"{cell:.6g}".replace(".", "," if is_comma_decimal else ".")

    text = io.StringIO(newline=rng.choice(["\n", "\r\n"]))
    text.writelines(separator.join(map(spelled, row)) + "\n" for row in rows)
    encoding = rng.choice(["utf-8", "utf-8", "utf-8-sig", "utf-16", "cp1252"])
    (path := folder / "case.csv").write_bytes(text.getvalue().encode(encoding))
    return path


def make_case(seed):
    rng = Random(seed)
    case = Case(rng, Antenna.drawn(rng))
    case.antenna.turn_deg = rng.choice([0, 0, rng.uniform(-180, 180)])
    layout = rng.choice(LAYOUTS)
    case.layout = layout.__name__
    rows = layout(case)
    case.rows = damaged(case, rows)
    text = str(case.sheets or case.rows)
    case.has_unseen_words = bool(re.search(r"[A-Z][a-z]{5}q(?!'\])", text))
    return case


def is_right(case, pattern):
    """Compare with the truth at the file's own angles, allowing for one interpolated gap."""
    antenna, probes_deg = case.antenna, case.probes_deg
    found_db = 10 * np.log10(pattern.azimuth_gain(probes_deg) + 1e-30)
    errors_db = found_db - antenna.across_db(probes_deg)
    if "turned" in case.layout:
        opposite_db = found_db - antenna.across_db(probes_deg + 180)
        errors_db = min(errors_db, opposite_db, key=np.ptp)
    offset_db = np.median(errors_db)
    if pattern.info.level != "relative" and abs(offset_db - antenna.gain_dbi) > 0.05:
        return False
    if case.has_elevation and "turned" not in case.layout:
        elevation_deg = np.arange(-40, 41, 10)
        found_db = 10 * np.log10(pattern.gain(0, elevation_deg) + 1e-30) - offset_db
        if not np.abs(found_db - antenna.upward_db(elevation_deg)).max() < 0.1:
            return False
    errors_db = np.sort(np.abs(errors_db - offset_db))
    return bool(errors_db[-3] < 0.1 and not errors_db[-1] > 6)


def outcome(seed, folder):
    """Return ``read``, ``asked`` (and then read), ``wrong``, ``dead end`` or ``circle``."""
    case = make_case(seed)
    spec, given, causes = f"{write(case, folder)}:aim=off", {"aim": "off"}, set()
    while True:
        try:
            with warnings.catch_warnings(action="ignore", category=UserWarning):
                pattern = load_pattern(spec, near_mhz=1900)
        except PatterncraftError as error:
            cause, *lines = str(error).split("\n")
            specs = [line.strip()[1:-1] for line in lines if re.match(r"\s+[\"']", line)]
            added = (dict(split_spec(each)[1].items() - given.items()) for each in specs)
            spec = next((s for s, new in zip(specs, added, strict=True) if case.knows(new)), None)
            if spec is None or cause in causes:
                return "circle" if spec else "dead end", case, str(error)
            given, causes = split_spec(spec)[1], causes | {cause}
        else:
            verdict = "wrong" if not is_right(case, pattern) else "asked" if causes else "read"
            return verdict, case, f"{spec} {causes} {pattern.info.warnings}"


def main(count, first=0):
    tally = Counter()
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(first, first + count):
            verdict, case, detail = outcome(seed, Path(folder))
            kind = "invented words" if case.has_unseen_words else "known words"
            tally["a fact left out" if case.needs_option else kind, verdict] += 1
            if verdict not in ("read", "asked"):
                print(seed, verdict, case.layout, detail.partition("\n")[0][-230:], flush=True)
    for key, number in sorted(tally.items()):
        print(*key, number, f"{number / count:.1%}", sep="\t")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
