# source .. prev <-x- device <-- next .. target
protocol: loadng
title: A neighbour that does not acknowledge a forwarded RREP is blacklisted
requirements: [LOADNG-15-PENDING]
needs: [rrep_ack_required]
steps:
  - rreq: {from: prev, originator: source, destination: target}
    expect: {type: rreq, to: all}
  - rrep: {}
    withhold_ack: true
    expect: {type: rrep, to: prev, ack_required: true}
  - wait: {past: rrep_ack_timeout}
  - rreq: {from: prev, seq: 101}
    expect: nothing
    blame: LOADNG-15-PENDING
