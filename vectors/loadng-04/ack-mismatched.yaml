# One has another number, one another originator, and one comes from elsewhere.
protocol: loadng
title: Only the right RREP_ACK from the right neighbour counts
requirements: [LOADNG-15.2-MATCH]
needs: [rrep_ack_required]
steps:
  - rreq: {from: prev, originator: source, destination: target}
    expect: {type: rreq, to: all}
  - rrep: {originator: target, seq: 100}
    withhold_ack: true
    expect: {type: rrep, to: prev, ack_required: true}
  - rrep_ack: {from: prev, originator: target, seq: 101}
    hurry: true
  - rrep_ack: {from: prev, originator: stranger, seq: 100}
    hurry: true
  - rrep_ack: {from: other, originator: target, seq: 100}
    expect: nothing
  - wait: {past: rrep_ack_timeout}
  - rreq: {from: prev, seq: 101}
    expect: nothing
    blame: LOADNG-15.2-MATCH
