# Nothing has shown meanwhile that the link works both ways.
protocol: loadng
title: The blacklist does not forget early
requirements: [LOADNG-10.1-HOLD]
needs: [rrep_ack_required]
steps:
  - rreq: {from: prev, originator: source, destination: device}
    withhold_ack: true
    expect: {type: rrep, to: prev, ack_required: true}
  - wait: {past: rrep_ack_timeout}
  - rreq: {from: prev, originator: stranger, destination: device}
    expect: nothing
  - wait: {most_of: b_hold_time}
  - rreq: {from: prev, originator: stranger, destination: device, seq: 101}
    expect: nothing
    blame: LOADNG-10.1-HOLD
