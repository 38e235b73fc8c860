# Section 15.1 says "the neighbor which originated the RREP"; 13.2 and 15.4 say the previous hop.
protocol: loadng
title: An RREP that asks for it is acknowledged to the neighbour
requirements: [LOADNG-15.1-ACK, LOADNG-15.1-FIELDS, LOADNG-15.4-NEXT-HOP]
tags: [reading]
steps:
  - rreq: {from: prev, originator: source, destination: target}
    expect: {type: rreq, to: all}
  - rrep: {from: next, originator: target, seq: 0x0a0b, ack_required: true}
    expect:
      - {type: rrep_ack, to: next, originator: target, seq: 0x0a0b}
      - {type: rrep, to: prev}
