# It is still acknowledged, since that step comes first.
protocol: loadng
title: An RREP is not passed on at hop count 255 or with 15 weak links
requirements: [LOADNG-13.2-LIMIT]
steps:
  - rreq: {from: prev, originator: source, destination: target}
    expect: {type: rreq, to: all}
  - rrep: {from: next, originator: target, destination: source}
    expect: {type: rrep, to: prev}
  - rrep: {seq: 101, hops: 254, weak_links: 14}
    expect: {type: rrep, hops: 255}
    blame: LOADNG-13.2-LIMIT
  - rrep: {seq: 102, hops: 255, ack_required: true}
    expect: {type: rrep_ack}
  - rrep: {seq: 103, weak_links: 15}
    expect: nothing
