version: 1
title: Why the best beamwidth moves from about 105 to about 65 degrees
description: >-
  Each scenario takes one step from the paper's network towards a deployed one. The paper aims its
  sectors between the neighbouring sites, so a wide beam must reach the cell's far corners.
  Handover alone changes little. Once sectors face a neighbouring site, its sectors cover those
  corners, and a narrow beam wins by spilling less. Scattering widens every beam, which favours a
  narrower one again. In a city the trend would go on to 45 degrees if all antennas faded
  independently, but real columns cannot tell apart users who crowd into so narrow a beam.

patterns:
  - 3gpp:elements=3,spacing_wavelengths=0.7,electrical_tilt_deg=9,name=sector
  - arp-1
  - arp-3
sweep:
  beamwidth_deg: [35, 45, 55, 65, 75, 90, 100, 110, 120]
scenario:
  - {name: the paper}
  - {name: with handover, attachment: strongest}
  - {name: aimed at neighbours, layout: hexagonal}
  - {name: with scattering, layout: hexagonal, azimuth_spread_deg: 20}
  - {name: a city with ideal arrays, preset: macro-urban, array_columns: 1}
  - {name: a city with real arrays, preset: macro-urban}
baseline: none
drops: 300

published:  # its first four scenarios use cpa-pmf, which is within 1% of the default dpa-pmf
  source: A separate implementation of this model, on 60 to 150 drops
  values:
    - {scenario: the paper, design: ARP-1, value: 0.55}
    - {scenario: the paper, design: ARP-3, value: 1.40}
    - {scenario: the paper, design: 'sector (beamwidth_deg=65)', value: 0.55}
    - {scenario: the paper, design: 'sector (beamwidth_deg=110)', value: 1.20}
    - {scenario: with handover, design: ARP-1, value: 0.66}
    - {scenario: with handover, design: ARP-3, value: 1.61}
    - {scenario: with handover, design: 'sector (beamwidth_deg=65)', value: 0.66}
    - {scenario: with handover, design: 'sector (beamwidth_deg=110)', value: 1.46}
    - {scenario: aimed at neighbours, design: ARP-1, value: 1.83}
    - {scenario: aimed at neighbours, design: ARP-3, value: 1.91}
    - {scenario: aimed at neighbours, design: 'sector (beamwidth_deg=65)', value: 1.97}
    - {scenario: aimed at neighbours, design: 'sector (beamwidth_deg=110)', value: 1.71}
    - {scenario: with scattering, design: ARP-1, value: 1.90}
    - {scenario: with scattering, design: ARP-3, value: 1.72}
    - {scenario: with scattering, design: 'sector (beamwidth_deg=65)', value: 2.02}
    - {scenario: with scattering, design: 'sector (beamwidth_deg=110)', value: 1.58}
    - {scenario: a city with ideal arrays, design: 'sector (beamwidth_deg=45)', value: 4.08}
    - {scenario: a city with ideal arrays, design: 'sector (beamwidth_deg=65)', value: 3.82}
    - {scenario: a city with ideal arrays, design: 'sector (beamwidth_deg=90)', value: 3.20}
    - {scenario: a city with ideal arrays, design: 'sector (beamwidth_deg=120)', value: 2.33}
    - {scenario: a city with real arrays, design: 'sector (beamwidth_deg=45)', value: 3.06}
    - {scenario: a city with real arrays, design: 'sector (beamwidth_deg=65)', value: 3.39}
    - {scenario: a city with real arrays, design: 'sector (beamwidth_deg=90)', value: 3.15}
    - {scenario: a city with real arrays, design: 'sector (beamwidth_deg=120)', value: 2.35}
