# A router may drop it, or know its copies by a hash, or mark it anew.
protocol: smf
title: A packet whose option has no Identifier is not forwarded twice
requirements: [SMF-5-UNIQUE]
tags: [rule-6, reading]
ip: 6
needs: [identifier]
steps:
  - packet: {option: {data: "00"}}
    expect: [forward, marked, nothing]
  - packet: {from: other, option: {data: "00"}}
    expect: [forward, marked, nothing]
    at_most_once: true
