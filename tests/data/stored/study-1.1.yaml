# A study file with the keys that release 1.1 added, as someone might type it.
version: 1
title: Release 1.1 sample
author: The author
project: The project
patterns:
  - spec: 3gpp
    name: Tall
    elements: 8
    columns: 2
  - arp-1
baseline: 3gpp:elements=4,name=Installed
tune:
  downtilt_deg: 0:12:6
scenario:
  - {name: Own, preset: Passive-Urban, sites: "sites-1.1.csv:downtilt=none,electrical_tilt=none", border_m: 300}
  - {preset: micro-urban, rings: 1, sectors_per_site: 4, site_distance_m: 250, in_car_share: 0.3}
set:
  users_per_cell: 8
drops: 12
seed: 7
