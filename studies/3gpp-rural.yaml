version: 1
title: 3GPP rural calibration at 700 MHz
description: >-
  Coupling gain and geometry SINR in the rural case of 3GPP's IMT-2020 self-evaluation, channel
  model B, beside the mean of the 20 companies that reported them.

# The companies average a user's two polarisations, which costs 2.5 dB against our total power.
# So the element has 5.5 dBi here, and not its 8.
patterns:
  - 3gpp:peak_gain_dbi=5.5,elements=8,spacing_wavelengths=0.8,electrical_tilt_deg=10,name=column of 8
scenario: passive-rural
set:
  frequency_mhz: 700
  bandwidth_mhz: 10
  min_distance_m: 10
baseline: none
coverage: true
drops: 200

published:
  source: 3GPP RP-180524
  values:
    - {quantity: coupling_gain_db, percentile: 5, value: -123.36}
    - {quantity: coupling_gain_db, percentile: 50, value: -100.76}
    - {quantity: coupling_gain_db, percentile: 95, value: -76.28}
    - {quantity: geometry_sinr_db, percentile: 5, value: -1.14}
    - {quantity: geometry_sinr_db, percentile: 50, value: 8.55}
    - {quantity: geometry_sinr_db, percentile: 95, value: 25.08}
