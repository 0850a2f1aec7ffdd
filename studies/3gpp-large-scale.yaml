version: 1
title: 3GPP large-scale calibration, urban macro and micro at 6 and 30 GHz
description: >-
  Coupling gain, geometry SINR and SIR under TR 38.901 clause 7.8.1, with no angular spread, beside
  the mean and the range of the companies that reported them.

patterns:
  - 3gpp:elements=10,electrical_tilt_deg=12,name=38.901 column
scenario:  # a site's power is three times a sector's 49, 44 or 35 dBm
  - {name: UMa 6 GHz, preset: macro-urban, frequency_mhz: 6000, bs_power_dbm: 53.77}
  - {name: UMa 30 GHz, preset: macro-urban, frequency_mhz: 30000, bs_power_dbm: 39.77, bandwidth_mhz: 100}
  - {name: UMi 6 GHz, preset: micro-urban, frequency_mhz: 6000, bs_power_dbm: 48.77}
  - {name: UMi 30 GHz, preset: micro-urban, frequency_mhz: 30000, bs_power_dbm: 39.77, bandwidth_mhz: 100}
set:
  high_loss_share: 0.5
  noise_figure_db: 9
  array_columns: 1
  angular_spread: none
baseline: none
coverage: true
drops: 200

published:
  source: 3GPP R1-165974
  values:
    - {scenario: UMi 6 GHz, quantity: coupling_gain_db, percentile: 5, value: -142.3, range: [-145.96, -140.09]}
    - {scenario: UMi 6 GHz, quantity: coupling_gain_db, percentile: 10, value: -136.37, range: [-140.03, -134.84]}
    - {scenario: UMi 6 GHz, quantity: coupling_gain_db, percentile: 25, value: -125.8, range: [-129.01, -124.05]}
    - {scenario: UMi 6 GHz, quantity: coupling_gain_db, percentile: 50, value: -112.23, range: [-114.92, -110.54]}
    - {scenario: UMi 6 GHz, quantity: coupling_gain_db, percentile: 75, value: -96.19, range: [-98.59, -94.45]}
    - {scenario: UMi 6 GHz, quantity: coupling_gain_db, percentile: 90, value: -82.05, range: [-83.64, -80.37]}
    - {scenario: UMi 6 GHz, quantity: coupling_gain_db, percentile: 95, value: -74.79, range: [-77.19, -73.53]}
    - {scenario: UMi 30 GHz, quantity: coupling_gain_db, percentile: 5, value: -164.64, range: [-168.11, -162.25]}
    - {scenario: UMi 30 GHz, quantity: coupling_gain_db, percentile: 10, value: -158.48, range: [-161.59, -157.14]}
    - {scenario: UMi 30 GHz, quantity: coupling_gain_db, percentile: 25, value: -147.05, range: [-150.37, -145.36]}
    - {scenario: UMi 30 GHz, quantity: coupling_gain_db, percentile: 50, value: -132.38, range: [-135.18, -130.47]}
    - {scenario: UMi 30 GHz, quantity: coupling_gain_db, percentile: 75, value: -113.73, range: [-116.97, -111.75]}
    - {scenario: UMi 30 GHz, quantity: coupling_gain_db, percentile: 90, value: -97.1, range: [-99.02, -95.72]}
    - {scenario: UMi 30 GHz, quantity: coupling_gain_db, percentile: 95, value: -89.34, range: [-91.12, -87.97]}
    - {scenario: UMa 6 GHz, quantity: coupling_gain_db, percentile: 5, value: -150.38, range: [-153.88, -147.54]}
    - {scenario: UMa 6 GHz, quantity: coupling_gain_db, percentile: 10, value: -144.73, range: [-146.66, -142.48]}
    - {scenario: UMa 6 GHz, quantity: coupling_gain_db, percentile: 25, value: -133.91, range: [-136.54, -131.31]}
    - {scenario: UMa 6 GHz, quantity: coupling_gain_db, percentile: 50, value: -120.3, range: [-123.1, -118.09]}
    - {scenario: UMa 6 GHz, quantity: coupling_gain_db, percentile: 75, value: -106.1, range: [-107.66, -104.75]}
    - {scenario: UMa 6 GHz, quantity: coupling_gain_db, percentile: 90, value: -93.66, range: [-94.73, -91.87]}
    - {scenario: UMa 6 GHz, quantity: coupling_gain_db, percentile: 95, value: -86.0, range: [-87.33, -83.35]}
    - {scenario: UMa 30 GHz, quantity: coupling_gain_db, percentile: 5, value: -171.98, range: [-175.32, -168.93]}
    - {scenario: UMa 30 GHz, quantity: coupling_gain_db, percentile: 10, value: -166.3, range: [-168.2, -163.58]}
    - {scenario: UMa 30 GHz, quantity: coupling_gain_db, percentile: 25, value: -154.5, range: [-157.5, -152.05]}
    - {scenario: UMa 30 GHz, quantity: coupling_gain_db, percentile: 50, value: -140.1, range: [-143.0, -137.72]}
    - {scenario: UMa 30 GHz, quantity: coupling_gain_db, percentile: 75, value: -123.11, range: [-124.76, -121.98]}
    - {scenario: UMa 30 GHz, quantity: coupling_gain_db, percentile: 90, value: -110.12, range: [-112.66, -107.71]}
    - {scenario: UMa 30 GHz, quantity: coupling_gain_db, percentile: 95, value: -101.97, range: [-103.98, -100.01]}
    - {scenario: UMi 6 GHz, quantity: geometry_sinr_db, percentile: 5, value: -6.97, range: [-10.4, -5.55]}
    - {scenario: UMi 6 GHz, quantity: geometry_sinr_db, percentile: 10, value: -3.23, range: [-5.27, -2.51]}
    - {scenario: UMi 6 GHz, quantity: geometry_sinr_db, percentile: 25, value: 0.49, range: [-0.39, 1.03]}
    - {scenario: UMi 6 GHz, quantity: geometry_sinr_db, percentile: 50, value: 5.54, range: [4.48, 6.09]}
    - {scenario: UMi 6 GHz, quantity: geometry_sinr_db, percentile: 75, value: 13.14, range: [11.99, 13.82]}
    - {scenario: UMi 6 GHz, quantity: geometry_sinr_db, percentile: 90, value: 20.71, range: [19.28, 22.06]}
    - {scenario: UMi 6 GHz, quantity: geometry_sinr_db, percentile: 95, value: 23.94, range: [22.84, 24.69]}
    - {scenario: UMi 30 GHz, quantity: geometry_sinr_db, percentile: 5, value: -44.37, range: [-48.11, -42.25]}
    - {scenario: UMi 30 GHz, quantity: geometry_sinr_db, percentile: 10, value: -38.21, range: [-41.59, -36.79]}
    - {scenario: UMi 30 GHz, quantity: geometry_sinr_db, percentile: 25, value: -26.8, range: [-30.37, -24.9]}
    - {scenario: UMi 30 GHz, quantity: geometry_sinr_db, percentile: 50, value: -12.2, range: [-15.27, -10.17]}
    - {scenario: UMi 30 GHz, quantity: geometry_sinr_db, percentile: 75, value: 1.71, range: [0.53, 2.83]}
    - {scenario: UMi 30 GHz, quantity: geometry_sinr_db, percentile: 90, value: 11.59, range: [9.85, 12.38]}
    - {scenario: UMi 30 GHz, quantity: geometry_sinr_db, percentile: 95, value: 17.45, range: [15.37, 18.32]}
    - {scenario: UMa 6 GHz, quantity: geometry_sinr_db, percentile: 5, value: -9.48, range: [-13.04, -6.78]}
    - {scenario: UMa 6 GHz, quantity: geometry_sinr_db, percentile: 10, value: -4.63, range: [-6.08, -3.3]}
    - {scenario: UMa 6 GHz, quantity: geometry_sinr_db, percentile: 25, value: 0.42, range: [-0.23, 1.36]}
    - {scenario: UMa 6 GHz, quantity: geometry_sinr_db, percentile: 50, value: 5.83, range: [5.37, 6.34]}
    - {scenario: UMa 6 GHz, quantity: geometry_sinr_db, percentile: 75, value: 13.95, range: [13.01, 15.78]}
    - {scenario: UMa 6 GHz, quantity: geometry_sinr_db, percentile: 90, value: 21.73, range: [20.74, 23.01]}
    - {scenario: UMa 6 GHz, quantity: geometry_sinr_db, percentile: 95, value: 24.71, range: [24.09, 25.09]}
    - {scenario: UMa 30 GHz, quantity: geometry_sinr_db, percentile: 5, value: -51.7, range: [-55.32, -48.88]}
    - {scenario: UMa 30 GHz, quantity: geometry_sinr_db, percentile: 10, value: -46.02, range: [-47.78, -43.58]}
    - {scenario: UMa 30 GHz, quantity: geometry_sinr_db, percentile: 25, value: -34.22, range: [-37.5, -32.05]}
    - {scenario: UMa 30 GHz, quantity: geometry_sinr_db, percentile: 50, value: -19.83, range: [-23.0, -17.75]}
    - {scenario: UMa 30 GHz, quantity: geometry_sinr_db, percentile: 75, value: -3.55, range: [-5.32, -2.44]}
    - {scenario: UMa 30 GHz, quantity: geometry_sinr_db, percentile: 90, value: 6.6, range: [4.56, 7.75]}
    - {scenario: UMa 30 GHz, quantity: geometry_sinr_db, percentile: 95, value: 12.78, range: [9.84, 14.34]}
    - {scenario: UMi 6 GHz, quantity: geometry_sir_db, percentile: 5, value: -1.69, range: [-2.02, -1.5]}
    - {scenario: UMi 6 GHz, quantity: geometry_sir_db, percentile: 10, value: -0.47, range: [-0.86, -0.28]}
    - {scenario: UMi 6 GHz, quantity: geometry_sir_db, percentile: 25, value: 2.09, range: [1.55, 2.39]}
    - {scenario: UMi 6 GHz, quantity: geometry_sir_db, percentile: 50, value: 7.34, range: [6.54, 7.79]}
    - {scenario: UMi 6 GHz, quantity: geometry_sir_db, percentile: 75, value: 14.93, range: [13.96, 15.7]}
    - {scenario: UMi 6 GHz, quantity: geometry_sir_db, percentile: 90, value: 22.09, range: [20.95, 23.48]}
    - {scenario: UMi 6 GHz, quantity: geometry_sir_db, percentile: 95, value: 24.85, range: [23.86, 25.57]}
    - {scenario: UMi 30 GHz, quantity: geometry_sir_db, percentile: 5, value: -1.64, range: [-2.0, -1.47]}
    - {scenario: UMi 30 GHz, quantity: geometry_sir_db, percentile: 10, value: -0.43, range: [-0.67, -0.25]}
    - {scenario: UMi 30 GHz, quantity: geometry_sir_db, percentile: 25, value: 2.17, range: [1.84, 2.59]}
    - {scenario: UMi 30 GHz, quantity: geometry_sir_db, percentile: 50, value: 7.5, range: [6.94, 8.27]}
    - {scenario: UMi 30 GHz, quantity: geometry_sir_db, percentile: 75, value: 15.14, range: [14.17, 15.97]}
    - {scenario: UMi 30 GHz, quantity: geometry_sir_db, percentile: 90, value: 22.24, range: [21.21, 23.74]}
    - {scenario: UMi 30 GHz, quantity: geometry_sir_db, percentile: 95, value: 24.93, range: [23.93, 25.38]}
    - {scenario: UMa 6 GHz, quantity: geometry_sir_db, percentile: 5, value: -0.97, range: [-1.35, -0.6]}
    - {scenario: UMa 6 GHz, quantity: geometry_sir_db, percentile: 10, value: 0.14, range: [-0.14, 0.26]}
    - {scenario: UMa 6 GHz, quantity: geometry_sir_db, percentile: 25, value: 2.93, range: [2.46, 3.39]}
    - {scenario: UMa 6 GHz, quantity: geometry_sir_db, percentile: 50, value: 8.55, range: [7.8, 8.9]}
    - {scenario: UMa 6 GHz, quantity: geometry_sir_db, percentile: 75, value: 16.5, range: [15.23, 17.89]}
    - {scenario: UMa 6 GHz, quantity: geometry_sir_db, percentile: 90, value: 23.38, range: [22.54, 24.2]}
    - {scenario: UMa 6 GHz, quantity: geometry_sir_db, percentile: 95, value: 25.55, range: [24.82, 25.86]}
    - {scenario: UMa 30 GHz, quantity: geometry_sir_db, percentile: 5, value: -0.96, range: [-1.37, -0.66]}
    - {scenario: UMa 30 GHz, quantity: geometry_sir_db, percentile: 10, value: 0.16, range: [-0.14, 0.32]}
    - {scenario: UMa 30 GHz, quantity: geometry_sir_db, percentile: 25, value: 2.95, range: [2.51, 3.38]}
    - {scenario: UMa 30 GHz, quantity: geometry_sir_db, percentile: 50, value: 8.57, range: [7.79, 9.27]}
    - {scenario: UMa 30 GHz, quantity: geometry_sir_db, percentile: 75, value: 16.49, range: [15.18, 17.89]}
    - {scenario: UMa 30 GHz, quantity: geometry_sir_db, percentile: 90, value: 23.35, range: [22.46, 24.2]}
    - {scenario: UMa 30 GHz, quantity: geometry_sir_db, percentile: 95, value: 25.56, range: [24.82, 25.86]}
