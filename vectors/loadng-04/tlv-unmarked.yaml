# The router may also drop the packet. The report says which it does.
protocol: loadng
title: An unknown TLV with no flag is kept as it is, or removed
requirements: [LOADNG-8-FORMAT, LOADNG-12.3-UNCHANGED]
tags: [reading]
steps:
  - rreq: {tlv: keep, hops: 4}
    allow: {type: rreq, hops: 5}
