version: 1
patterns:
- cone:feed=dipole,frequency_mhz=1900
baseline: []
skip_bad: false
band: false
scenario:
- paper
set:
  rings: 1
  users_per_cell: 6
setting:
- secmp
pilot_reuse:
- 3
drops: 4
seed: 0
solver: default
solver_gap: 0.001
explain: false
coverage: false
optimize:
  height_mm:
  - 20
  - 40
  - 20
limits:
- s11_db<=-1
tolerances:
  height_mm: 0.5
