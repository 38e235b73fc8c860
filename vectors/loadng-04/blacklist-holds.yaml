# Another neighbour is heard meanwhile, and this one afterwards.
protocol: loadng
title: A blacklisted neighbour's RREQs are discarded for B_HOLD_TIME
requirements: [LOADNG-10.1-DISCARD, LOADNG-10.1-HOLD]
needs: [rrep_ack_required]
steps:
  - rreq: {from: prev, originator: source, destination: device}
    withhold_ack: true
    expect: {type: rrep, to: prev, ack_required: true}
  - wait: {past: rrep_ack_timeout}
  - rreq: {from: prev, originator: stranger, destination: device}
    expect: nothing
  - rreq: {from: other, originator: stranger, destination: device}
    expect: {type: rrep, to: other}
    blame: LOADNG-10.1-DISCARD
  - wait: {past: b_hold_time}
  - rreq: {from: prev, originator: source, destination: device, seq: 101}
    expect: {type: rrep, to: prev}
    blame: LOADNG-10.1-HOLD
