"""Measured tables, for which there is no standard: pairs, side-by-side cuts, long tables, matrices.

`headings` and `roles` work out what each column is, and `traces` takes the table apart into levels
against angles. `selection` picks those that make the pattern, `scale` and `samples` settle their
units, and `cuts` or `spheres` builds it.
"""

from functools import partial

from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.formats.measured import cuts, selection, spheres
from patterncraft.formats.measured.samples import Remarks
from patterncraft.formats.measured.traces import Trace, read_traces
from patterncraft.formats.options import ReadOptions
from patterncraft.formats.reader import Format, Reading
from patterncraft.formats.text.source import Source

_OPTIONS = ("column", "entry", "unit", "angle_unit", "plane", "sense", "boresight", "up")


def read(source: Source, options: ReadOptions) -> list[Reading]:
    traces, warnings = _traces(source)
    by_frequency = selection.grouped(selection.as_asked(traces, options), lambda t: t.frequency_mhz)
    if len(by_frequency) > 1 and (unlabelled := by_frequency.pop(None, None)):
        warnings.append(f"{unlabelled[0].column_label!r} has no frequency, and is left out.")
    return [
        Reading(frequency_mhz, partial(_pattern, group, options, warnings, source))
        for frequency_mhz, group in by_frequency.items()
    ]


def choices(source: Source, option: str) -> list[int]:
    traces, _ = _traces(source)
    if option == "column":
        return sorted({trace.column_number for trace in traces})
    return list(range(1, len({trace.entry.text for trace in traces}) + 1))


def _traces(source: Source) -> tuple[list[Trace], list[str]]:
    traces, warnings = read_traces(source)
    return [sweep for trace in traces for sweep in cuts.separate_sweeps(trace)], warnings


def _pattern(
    traces: list[Trace], options: ReadOptions, warnings: list[str], source: Source
) -> RadiationPattern:
    remarks = Remarks(warnings=list(warnings))
    whole = selection.joined(traces)
    if surfaces := [trace for trace in whole if len(trace.swept_axes) == 2]:
        pattern = spheres.sphere_pattern(surfaces, options, remarks)
    else:
        pattern = cuts.cut_pattern(whole, options, remarks)
    asked = ((options.entry, traces[0].entry.text), (options.column, traces[0].column_label))
    parts = [label for option, label in asked if option and option.startswith("#")]
    return pattern.with_info(
        name=" ".join([source.stem, *parts]),
        assumptions=(*dict.fromkeys(remarks.assumptions), *pattern.info.assumptions),
        warnings=(*dict.fromkeys(remarks.warnings), *pattern.info.warnings),
    )


FORMATS = (Format("table", lambda _: True, read, options=_OPTIONS, aim=True, choices=choices),)
