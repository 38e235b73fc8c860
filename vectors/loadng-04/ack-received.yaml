# The tester acknowledges every RREP that asks for it, unless a step says otherwise.
protocol: loadng
title: An acknowledged RREP leads to no blacklisting
requirements: [LOADNG-15.2-MATCH]
needs: [rrep_ack_required]
steps:
  - rreq: {from: prev, destination: device}
    expect: {type: rrep, to: prev, ack_required: true}
  - wait: {past: rrep_ack_timeout}
  - rreq: {from: prev, destination: device, seq: 101}
    expect: {type: rrep, to: prev}
    blame: LOADNG-15.2-MATCH
