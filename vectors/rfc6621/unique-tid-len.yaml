protocol: smf
title: A packet whose option has the wrong TidLen for an IPv4 tagger is not forwarded twice
requirements: [SMF-5-UNIQUE]
tags: [rule-6, reading]
ip: 6
needs: [identifier]
steps:
  - packet: {option: {data: "21c0000201"}}
    expect: [forward, marked, nothing]
  - packet: {from: other, option: {data: "21c0000201"}}
    expect: [forward, marked, nothing]
    at_most_once: true
