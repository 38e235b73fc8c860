# The route that it reports stays.
protocol: loadng
title: An RERR with an unknown TLV marked difunknown is dropped
requirements: [LOADNG-8.1-DROP]
steps:
  - rreq: {from: prev, originator: source, destination: target}
    expect: {type: rreq, to: all}
  - rrep: {from: next, originator: target, destination: source}
    expect: {type: rrep, to: prev}
  - rerr: {tlv: drop}
    expect: nothing
  - data: {}
    expect: {type: data, to: next}
    blame: LOADNG-8.1-DROP
