protocol: smf
title: A copy with a greater hop limit may be forwarded again, but no lesser one
requirements: [SMF-5-PREPLAY]
tags: [reading]
needs: [no-preplay_guard]
steps:
  - packet: {hop_limit: 5}
    expect: forward
  - packet: {from: other, hop_limit: 20}
    expect: [forward, nothing]
  - packet: {hop_limit: 5}
    expect: nothing
