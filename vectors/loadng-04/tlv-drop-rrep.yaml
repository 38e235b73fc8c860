# Silently: it is not acknowledged either.
protocol: loadng
title: An RREP with an unknown TLV marked difunknown is dropped
requirements: [LOADNG-8.1-DROP]
steps:
  - rreq: {from: prev, originator: source, destination: target}
    expect: {type: rreq, to: all}
  - rrep: {tlv: drop, ack_required: true}
    expect: nothing
