# Table 2 has it marked, and the text leaves that to hosts and gateways.
protocol: smf
title: An unmarked packet is marked or dropped, and never forwarded as it is
requirements: [SMF-6.1.2-ADD, SMF-6.1.1-FORMAT, SMF-6.1.1-FRESH, SMF-5-UNIQUE]
tags: [table-2-row-5, rule-6, reading]
ip: 6
needs: [identifier, no-marks]
steps:
  - packet: {option: none}
    expect: [marked, nothing]
  - packet: {option: none, serial: 2}
    expect: [marked, nothing]
