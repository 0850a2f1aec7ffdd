version: 1
title: The bundled cuts in the four networks like deployed ones
description: >-
  ARP-1 to ARP-6 against each preset's baseline antenna. They have only an azimuth cut, so each is
  given the baseline's elevation beam and is made lossless over the sphere.

patterns: [arp-1, arp-2, arp-3, arp-4, arp-5, arp-6]
scenario: [macro-urban, micro-urban, passive-urban, passive-rural]
drops: 400

published:
  source: A separate implementation of this model, on 200 drops
  values:
    - {scenario: macro-urban, design: 3GPP column of 3, value: 3.42}
    - {scenario: macro-urban, design: 3GPP column of 3, quantity: median_rate_mbps, value: 12.3}
    - {scenario: micro-urban, design: 3GPP column of 3, value: 3.17}
    - {scenario: micro-urban, design: 3GPP column of 3, quantity: median_rate_mbps, value: 12.0}
    - {scenario: passive-urban, design: 3GPP column of 8, value: 0.885}
    - {scenario: passive-urban, design: 3GPP column of 8, quantity: median_rate_mbps, value: 3.54}
    - {scenario: passive-rural, design: 3GPP column of 8, value: 1.64}
    - {scenario: passive-rural, design: 3GPP column of 8, quantity: median_rate_mbps, value: 5.19}
