# A patterncraft study. Copy it with:  patterncraft run template --show > my-study.yaml
# Every key is optional, and the values below are the defaults unless marked as an example.
version: 1
title: A commented template to copy
# author: A. Engineer
# project: Site upgrade
# description: A few sentences for the top of the report.

# Files, folders, globs, bundled names or models. Paths start at this file's folder.
patterns:                       # example
  - irp                         # the ideal 120 degree sector
  - arp-3                       # a reconstructed cone reflector
  - 3gpp:beamwidth_deg=90       # the standard element, made wider
  # - vendor\panels             # every pattern in a folder
  # - spec: chamber.csv         # options may also be keys
  #   name: Prototype B
  #   frequency_mhz: 1900
# sha256: [9f86d0...]           # warn of a file with any other hash; results store these
# baseline: installed.msi       # the antenna to beat; the deployed presets have their own
# tune:                         # rank each design at its own best value
#   downtilt_deg: 0:14:1
skip_bad: false                 # go on without the files that cannot be read
# gain: lossless                # lossless ranks shapes; absolute keeps the dBi
band: false                     # rank every frequency of a file, and by the worst

# A preset, a file, or a list of them. The presets like deployed networks are passive-urban,
# passive-rural, macro-urban and micro-urban. They have their own gain, precoder and power.
scenario: paper
set:                            # any scenario value; a list steps through its values
  # cell_radius_m: [500, 1000]
  # sites: cluster.xlsx
  # shadowing_db: 8
  # geometry: 3d

# A list runs every combination, each ranked separately.
setting: secmp                  # who serves a user: secmp (the strongest sector), secmd (the
                                # nearest), compsec (a cell's sectors together), omni or compomn
# precoder: mr                  # mr (maximum ratio) or zf (zero-forcing)
# power: dpa-pmf                # upa shares power equally; 'patterncraft rank --help' has the rest
pilot_reuse: 3                  # 3 gives neighbouring cells different pilots; 1 does not

drops: 1000                     # how many random placements of users to simulate
seed: 0                         # the same seed gives the same drops
# precision: 1%                 # add drops until the intervals are this tight
solver: default                 # or cvxpy, the slow reference, for max-min power
solver_gap: 0.1%                # how near to the optimum the solver must come

explain: false                  # show where more gain would help the leaders
coverage: false                 # coupling gain, geometry SINR and load for every design

# Vary the first pattern, with either a sweep or a search:
# sweep:
#   height_mm: 0:45:5           # start:stop:step, or a list
# optimize:
#   height_mm: 0:45             # low:high
# limits: [front_to_back_db>=15, median_rate_mbps>=4]
# tolerances: {mm: 0.5, deg: 1} # what the workshop can hold

# Figures from elsewhere, to be shown beside ours:
# published:
#   source: Our 2025 field trial
#   values:
#     - {design: arp-3, quantity: likely_rate_mbps, value: 1.42}
