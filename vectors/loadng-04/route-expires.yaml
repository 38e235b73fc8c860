# Once the tuple has gone, an older number is no longer stale. This is how a router that has
# restarted gets back in.
protocol: loadng
title: An unused route expires
requirements: [LOADNG-9-EXPIRY]
steps:
  - rreq: {seq: 100}
    expect: {type: rreq}
  - wait: {past: r_hold_time}
  - rreq: {seq: 50}
    expect: {type: rreq, seq: 50}
    blame: LOADNG-9-EXPIRY
