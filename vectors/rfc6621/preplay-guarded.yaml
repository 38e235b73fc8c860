protocol: smf
title: A copy with a greater hop limit is forwarded again, and that limit is kept
requirements: [SMF-5-PREPLAY]
needs: [preplay_guard]
steps:
  - packet: {hop_limit: 5}
    expect: forward
  - packet: {from: other, hop_limit: 20}
    expect: forward
  - packet: {hop_limit: 20}
    expect: nothing
  - packet: {hop_limit: 10}
    expect: nothing
