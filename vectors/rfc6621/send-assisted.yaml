# They may differ by a hash assist value, or in any other way. The judge compares them.
protocol: smf
title: Two of its own packets with the same data get different hashes
requirements: [SMF-6.1.3-ASSIST, SMF-6.1.1-FORMAT, SMF-5-OWN-IP]
tags: [rule-4]
ip: 6
needs: [hash]
steps:
  - send: {}
    expect: [forward, marked]
  - send: {}
    expect: [forward, marked]
  - send: {}
    expect: [forward, marked]
  - echo: {}
    expect: nothing
