version: 1
title: Release 1.1 sample
author: The author
project: The project
patterns:
- 3gpp:beamwidth_deg=65,elements=8,columns=2,name=Tall
- arp-1:name=ARP-1
baseline:
- 3gpp:beamwidth_deg=65,elements=4,name=Installed
tune:
  downtilt_deg: 0:12:6
sha256:
- ba7ec3362bf6dd8b784f1ed0e67a58f4fc257f72aa90c571d0b75d302716ed1f
- a329143ec059bc34fb87e3ed43a8e51da8cd24b756473b508fd74284fedc7c70
skip_bad: false
band: false
scenario:
- name: Own
  preset: Passive-Urban
  sites: ../sites-1.1.csv:downtilt=none,electrical_tilt=none
  border_m: '300'
- preset: micro-urban
  rings: '1'
  sectors_per_site: '4'
  site_distance_m: '250'
  in_car_share: '0.3'
set:
  users_per_cell: '8'
setting:
- secmp
pilot_reuse:
- 3
drops: 12
seed: 7
solver: default
solver_gap: 0.001
explain: false
coverage: false
