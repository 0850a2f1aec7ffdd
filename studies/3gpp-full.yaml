version: 1
title: 3GPP full calibration, urban macro and micro at 6 GHz
description: >-
  Coupling gain and SIR under TR 38.901 clause 7.8.2, with drawn angular spreads, beside the mean
  and the range of the companies that reported them.

# The companies average a user's two polarisations, which costs 2.5 dB against our total power.
# So the element has 5.5 dBi here, and not its 8.
patterns:
  - 3gpp:peak_gain_dbi=5.5,elements=4,columns=4,electrical_tilt_deg=12,name=4 by 4 panel
  - 3gpp:peak_gain_dbi=5.5,name=one element
scenario:  # a site's power is three times a sector's 49 or 44 dBm
  - {name: UMa, preset: macro-urban, frequency_mhz: 6000, bs_power_dbm: 53.77}
  - {name: UMi, preset: micro-urban, frequency_mhz: 6000, bs_power_dbm: 48.77}
set:
  high_loss_share: 0.5
  noise_figure_db: 9
  array_columns: 1
baseline: none
coverage: true
drops: 200

published:
  source: 3GPP R1-165975
  values:
    - {scenario: UMa, design: 4 by 4 panel, quantity: coupling_gain_db, percentile: 5, value: -147.1, range: [-150.2, -145.0]}
    - {scenario: UMa, design: 4 by 4 panel, quantity: coupling_gain_db, percentile: 10, value: -141.4, range: [-143.2, -139.3]}
    - {scenario: UMa, design: 4 by 4 panel, quantity: coupling_gain_db, percentile: 25, value: -130.7, range: [-132.3, -129.0]}
    - {scenario: UMa, design: 4 by 4 panel, quantity: coupling_gain_db, percentile: 50, value: -118.0, range: [-120.0, -116.6]}
    - {scenario: UMa, design: 4 by 4 panel, quantity: coupling_gain_db, percentile: 75, value: -106.0, range: [-108.1, -104.2]}
    - {scenario: UMa, design: 4 by 4 panel, quantity: coupling_gain_db, percentile: 90, value: -95.0, range: [-97.82, -91.45]}
    - {scenario: UMa, design: 4 by 4 panel, quantity: coupling_gain_db, percentile: 95, value: -88.8, range: [-91.15, -86.86]}
    - {scenario: UMa, design: 4 by 4 panel, quantity: geometry_sir_db, percentile: 5, value: -3.1, range: [-3.742, -2.119]}
    - {scenario: UMa, design: 4 by 4 panel, quantity: geometry_sir_db, percentile: 10, value: -1.9, range: [-2.267, -1.057]}
    - {scenario: UMa, design: 4 by 4 panel, quantity: geometry_sir_db, percentile: 25, value: 0.5, range: [0.1868, 1.183]}
    - {scenario: UMa, design: 4 by 4 panel, quantity: geometry_sir_db, percentile: 50, value: 4.4, range: [3.035, 5.461]}
    - {scenario: UMa, design: 4 by 4 panel, quantity: geometry_sir_db, percentile: 75, value: 10.9, range: [9.616, 12.3]}
    - {scenario: UMa, design: 4 by 4 panel, quantity: geometry_sir_db, percentile: 90, value: 18.8, range: [16.07, 20.39]}
    - {scenario: UMa, design: 4 by 4 panel, quantity: geometry_sir_db, percentile: 95, value: 24.5, range: [23.47, 26.13]}
    - {scenario: UMa, design: one element, quantity: coupling_gain_db, percentile: 5, value: -151.4}
    - {scenario: UMa, design: one element, quantity: coupling_gain_db, percentile: 10, value: -145.7}
    - {scenario: UMa, design: one element, quantity: coupling_gain_db, percentile: 25, value: -135.4}
    - {scenario: UMa, design: one element, quantity: coupling_gain_db, percentile: 50, value: -122.9}
    - {scenario: UMa, design: one element, quantity: coupling_gain_db, percentile: 75, value: -111.0}
    - {scenario: UMa, design: one element, quantity: coupling_gain_db, percentile: 90, value: -99.9}
    - {scenario: UMa, design: one element, quantity: coupling_gain_db, percentile: 95, value: -93.5}
    - {scenario: UMa, design: one element, quantity: geometry_sir_db, percentile: 5, value: -3.7}
    - {scenario: UMa, design: one element, quantity: geometry_sir_db, percentile: 10, value: -2.6}
    - {scenario: UMa, design: one element, quantity: geometry_sir_db, percentile: 25, value: -0.4}
    - {scenario: UMa, design: one element, quantity: geometry_sir_db, percentile: 50, value: 2.9}
    - {scenario: UMa, design: one element, quantity: geometry_sir_db, percentile: 75, value: 8.1}
    - {scenario: UMa, design: one element, quantity: geometry_sir_db, percentile: 90, value: 14.2}
    - {scenario: UMa, design: one element, quantity: geometry_sir_db, percentile: 95, value: 18.1}
    - {scenario: UMi, design: 4 by 4 panel, quantity: coupling_gain_db, percentile: 5, value: -132.3, range: [-136.5, -128.9]}
    - {scenario: UMi, design: 4 by 4 panel, quantity: coupling_gain_db, percentile: 10, value: -127.5, range: [-129.9, -125.4]}
    - {scenario: UMi, design: 4 by 4 panel, quantity: coupling_gain_db, percentile: 25, value: -117.9, range: [-120.4, -116.4]}
    - {scenario: UMi, design: 4 by 4 panel, quantity: coupling_gain_db, percentile: 50, value: -106.2, range: [-107.9, -104.1]}
    - {scenario: UMi, design: 4 by 4 panel, quantity: coupling_gain_db, percentile: 75, value: -93.6, range: [-95.81, -92.29]}
    - {scenario: UMi, design: 4 by 4 panel, quantity: coupling_gain_db, percentile: 90, value: -83.1, range: [-84.28, -81.9]}
    - {scenario: UMi, design: 4 by 4 panel, quantity: coupling_gain_db, percentile: 95, value: -77.4, range: [-78.88, -74.06]}
    - {scenario: UMi, design: 4 by 4 panel, quantity: geometry_sir_db, percentile: 5, value: -3.5, range: [-4.2, -2.666]}
    - {scenario: UMi, design: 4 by 4 panel, quantity: geometry_sir_db, percentile: 10, value: -2.3, range: [-2.939, -1.62]}
    - {scenario: UMi, design: 4 by 4 panel, quantity: geometry_sir_db, percentile: 25, value: -0.1, range: [-1.023, 0.4898]}
    - {scenario: UMi, design: 4 by 4 panel, quantity: geometry_sir_db, percentile: 50, value: 3.5, range: [2.64, 3.929]}
    - {scenario: UMi, design: 4 by 4 panel, quantity: geometry_sir_db, percentile: 75, value: 9.2, range: [7.495, 11.23]}
    - {scenario: UMi, design: 4 by 4 panel, quantity: geometry_sir_db, percentile: 90, value: 16.3, range: [13.47, 18.82]}
    - {scenario: UMi, design: 4 by 4 panel, quantity: geometry_sir_db, percentile: 95, value: 21.0, range: [16.51, 22.99]}
    - {scenario: UMi, design: one element, quantity: coupling_gain_db, percentile: 5, value: -135.7}
    - {scenario: UMi, design: one element, quantity: coupling_gain_db, percentile: 10, value: -130.8}
    - {scenario: UMi, design: one element, quantity: coupling_gain_db, percentile: 25, value: -121.1}
    - {scenario: UMi, design: one element, quantity: coupling_gain_db, percentile: 50, value: -109.6}
    - {scenario: UMi, design: one element, quantity: coupling_gain_db, percentile: 75, value: -97.5}
    - {scenario: UMi, design: one element, quantity: coupling_gain_db, percentile: 90, value: -87.4}
    - {scenario: UMi, design: one element, quantity: coupling_gain_db, percentile: 95, value: -82.3}
    - {scenario: UMi, design: one element, quantity: geometry_sir_db, percentile: 5, value: -3.8}
    - {scenario: UMi, design: one element, quantity: geometry_sir_db, percentile: 10, value: -2.7}
    - {scenario: UMi, design: one element, quantity: geometry_sir_db, percentile: 25, value: -0.6}
    - {scenario: UMi, design: one element, quantity: geometry_sir_db, percentile: 50, value: 2.5}
    - {scenario: UMi, design: one element, quantity: geometry_sir_db, percentile: 75, value: 7.3}
    - {scenario: UMi, design: one element, quantity: geometry_sir_db, percentile: 90, value: 13.2}
    - {scenario: UMi, design: one element, quantity: geometry_sir_db, percentile: 95, value: 16.7}
