protocol: smf
title: A packet whose option ends inside its TaggerId is not forwarded twice
requirements: [SMF-5-UNIQUE]
tags: [rule-6, reading]
ip: 6
needs: [identifier]
steps:
  - packet: {option: {data: "3f2001"}}
    expect: [forward, marked, nothing]
  - packet: {from: other, option: {data: "3f2001"}}
    expect: [forward, marked, nothing]
    at_most_once: true
