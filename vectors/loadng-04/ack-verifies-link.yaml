# Data for the neighbour then needs no discovery.
protocol: loadng
title: An RREP_ACK verifies the route to that neighbour
requirements: [LOADNG-15.2-BIDIRECTIONAL]
needs: [rrep_ack_required]
steps:
  - rreq: {from: prev, originator: prev, destination: device, hops: 1}
    expect: {type: rrep, to: prev, ack_required: true}
  - send: {destination: prev}
    expect: {type: data, to: prev}
    blame: LOADNG-15.2-BIDIRECTIONAL
