version: 1
title: A cone reflector for 1710 to 2170 MHz
description: >-
  A column of eight dipole-fed cones for a passive urban sector, judged at the band's edges and its
  middle, as a workshop would build it. A plain wire dipole cannot match 50 ohm over so wide a band,
  so the port is 100 ohm, as behind a 2:1 balun, and the limit is a standing-wave ratio of 2 (S11 of
  -9.5 dB). The cones stand 124 mm apart, and so may be 120 mm wide.

patterns:
  - "cone:feed=dipole,band_mhz=1710:2170:230,port_ohm=100,wire_radius_mm=1.5,\
    elements=8,spacing_wavelengths=0.8,electrical_tilt_deg=9"
scenario: passive-urban
drops: 200

optimize:                         # low:high:step
  height_mm: 20:52:1
  taper_deg: 0:20:1
  base_radius_mm: 48:59:0.5
  feed_height_mm: 33:43:0.5
  dipole_length_mm: 64:70:0.5
limits: [s11_db<=-9.5, diameter_mm<=120, depth_mm<=50]
tolerances: {mm: 0.5, deg: 1}
