"""The words that tables use, as regular expressions over lower-case words without accents.

A word that is in none of these is not understood, and the reader then asks whatever that word
could have settled. So a new word here can only spare users a question.
"""

DEGREES = r"degs?|degrees?|degres?|grad[oi]?s?|graden|graus?|stopni\w*|град\w*|度"
RADIANS = r"rad|radians?"
AXES = {
    "theta": r"theta|th|zenith|polar angle",
    "phi": r"phi|ph|roll",
    "azimuth": r"az|azi|azim\w*|acimut|bear|bearing|heading|turntable|pan|yaw"
    r"|drehscheibe|drehteller",
    "elevation": r"el|ele|elev\w*|pitch|depression",
    "angle": r"angles?|ang|angolo|angulo|\w*winkel|vinkel|hoek|position\w*|pos|rotation|direction"
    rf"|axis|угол|角度|{DEGREES}|{RADIANS}",
}
OTHER_ANGLE_UNITS = (
    r"\w*steps|counts?|ticks?|pulses?|index|idx|samples|points|turns?|revs?|gons?|gradians?|mils?"
    r"|[mc]rad|[mc]deg|arc\w+|s|secs?|seconds?|ms|min|time|zeit|mm|cm|percent"
)
NO_ANGLE_OF_ITSELF = r"position\w*|pos|axis"
"""Such a column may as well be in a motor's own units."""
SENSES = {"ccw": r"ccw|(counter|anti) ?clockwise", "cw": r"cw|clockwise|bear"}

UNITS = {
    "dbi": r"dbi[cl]?",
    "dbd": r"dbd",
    "dbm": r"dbm|dbw|dbmw",
    "db": r"db\w*|decibels?|logmag|дб",
    "power": r"[munp]?w( m2| sr)?|watts?",
    "field": r"[mu]?v m|[mu]v|volts?",
}
GAIN = r"gain\w*|gewinn|ganancia|ganho|guadagno|directivity|增益|усиление|dbi[cl]?|dbd"
LOSS = r"loss|att|atten\w*|\w*dampfung"
BELOW_PEAK = r"(below|under|down from) (the )?(peak|max\w*|boresight|ref\w*)|db down"
FIELD = r"field|feld\w*|volt\w*|amp|ampl\w*|mag|magn\w*|s21|s12|e(?! plane)|etheta|ephi|etotal"
POWER = r"power|pwr|leistung|intensity|eirp|erp"
LEVEL = (
    rf"{GAIN}|{LOSS}|{FIELD}|{POWER}|level|\w*pegel|niveau|nivel|messwert|value|rssi|rsrp|signal"
    r"|pattern|pol"
)
LINEAR = r"lin|linear|ratio"
RELATIVE = r"norm\w*|rel\w*"
PARTS = {"real": r"re|real|^i$", "imaginary": r"im|imag\w*|^q$"}

_POLARISATION_IS = r"pol\w* (axis |angle )?(deg )?"
POLARISATIONS = {
    "total": r"e?tot|e?total|gesamt|sum",
    "cross": r"cross\w*|x ?pol\w*|xp|cx",
    "co": r"co|copol\w*|p pol",
    "h": rf"(h|hor\w*) ?pol\w*|{_POLARISATION_IS}(0|h|hor\w*|phi)|ph|hp|e ?phi|gain phi"
    r"|phi (gain|pol\w*)",
    "v": rf"(v|ver\w*) ?pol\w*|{_POLARISATION_IS}(90|v|ver\w*|theta)|pv|vp|e ?theta|gain theta"
    r"|theta (gain|pol\w*)",
    "left": r"lhcp?",
    "right": r"rhcp?",
}
PLANES = {
    "azimuth": r"az|azim\w*|h ?plane|h ?ebene|hrp|h|hor|horiz\w*|xy",
    "elevation": r"el|elev\w*|[ev] ?plane|e ?ebene|vrp|v|ver|vert\w*",
}
CUT = (
    r"\w?plane|ebene|cut|\w*schnitt|\w*diagram\w*|az|azim\w*|el|elev\w*|[hv]rp|(hor|ver)\w+ pattern"
)
"""The words that make "horizontal" or "vertical" a cut, where it could be a polarisation."""

NO_PATTERN = r"phase|phs|pha|s11|s22|v?swr|axial|return loss"
NO_PATTERN_IF_LEVEL = r"ar|xpd|std|stdev|uncertainty|error|efficiency"
CONDITIONS = r"arg|return|temp|temperat\w*|humid\w*|sigma"
COUNTERS = r"time\w*|zeit|date|index|idx|no|nr|id|row|step|sample|point|distance|height"
"""Such a column is no pattern only if its numbers count up or step, as the name suggests."""
BESIDE_PATTERN = r"noise|background|floor|snr|ref|reference|tx"
MEAN = r"mean|avg|average\w*|median"
SINGLE_RUN = r"min|minimum|max|maximum|run|trial|pass|sweep|reading"

NEUTRAL = (
    r"of|the|in|at|on|for|vs|to|from|and|raw|abs|absolute|rx|received|reali[sz]ed|strength|data"
    r"|peak|boresight|true|percent|polar\w*|component|scan|[kmg]?hz|freq\w*|f"
)
"""Words that say nothing about which antenna a column belongs to."""
SUBJECTS = r"meas\w*|sim\w*|calc\w*|port|ant|antenna|aut|dut|ch|channel|table|sheet\d*|column"
"""Words that tell one column's antenna from another's, and nothing about its scale."""
