# Rows 2 and 4 of the draft's table 2 both fit it, and disagree.
protocol: smf
title: A marked IPsec packet is forwarded once at most
requirements: [SMF-6.1.2-INVALID]
tags: [table-2-row-4, reading]
ip: 6
needs: [identifier, draft-11]
steps:
  - packet: {ipsec: {type: esp}, option: {identifier: "0005"}}
    expect: [forward, nothing]
  - packet: {from: other, ipsec: {type: esp}, option: {identifier: "0005"}}
    expect: [forward, nothing]
    at_most_once: true
