# The longer path of the second request shows that only its number can have won.
protocol: loadng
title: Sequence number 0 is newer than 65535
requirements: [LOADNG-7-WRAP]
steps:
  - rreq: {seq: 65535, hops: 2}
    expect: {type: rreq, seq: 65535}
  - rreq: {seq: 0, hops: 5}
    expect: {type: rreq, seq: 0}
    blame: LOADNG-7-WRAP
  - rreq: {seq: 65534, hops: 1}
    expect: nothing
    blame: LOADNG-7-WRAP
