protocol: smf
title: A marked packet is forwarded once, with its option as it was
requirements: [SMF-6.1.2-OPTION, SMF-6.1.1-KEPT]
tags: [table-2-row-6]
ip: 6
needs: [identifier]
steps:
  - packet: {}
    expect: forward
  - packet: {from: other, hop_limit: 19}
    expect: nothing
  - packet: {}
    expect: nothing
