# It arrives without the flag.
protocol: loadng
title: A forwarded RREP asks for an RREP_ACK if the router requires them
requirements: [LOADNG-13.3-ACK-FLAG]
needs: [rrep_ack_required]
steps:
  - rreq: {from: prev, originator: source, destination: target}
    expect: {type: rreq, to: all}
  - rrep: {ack_required: false}
    expect: {type: rrep, ack_required: true}
