"""A dipole-fed cone's match as a one-port Touchstone file (.s1p)."""

from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.formats.export.output import Output, as_lines, single_cone


def s1p(pattern: RadiationPattern) -> Output:
    cone, warnings = single_cone(pattern)
    network = cone.to_network()
    network.comments = f" Simulated by patterncraft: {cone.info.spec}"
    text = network.write_touchstone("cone", return_string=True, skrf_comment=False)
    note = f"It holds S11 against {cone.port_ohm:g} ohm"
    note += "." if cone.band_mhz else " at one frequency. For more, add band_mhz=START:STOP:STEP."
    return Output(as_lines(text.splitlines()), note, warnings)
