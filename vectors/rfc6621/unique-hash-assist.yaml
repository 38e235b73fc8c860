protocol: smf
title: In I-DPD, a packet with a hash assist value is not forwarded twice
requirements: [SMF-5-UNIQUE]
tags: [rule-6, reading]
ip: 6
needs: [identifier]
steps:
  - packet: {option: {hash_assist: "1a2b3c"}}
    expect: [forward, marked, nothing]
  - packet: {from: other, option: {hash_assist: "1a2b3c"}}
    expect: [forward, marked, nothing]
    at_most_once: true
