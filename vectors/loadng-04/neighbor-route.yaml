# prev has never originated anything, yet a reply finds its way there.
protocol: loadng
title: A message also gives a route to the neighbour that it came from
requirements: [LOADNG-11.2-NEIGHBOR]
steps:
  - rreq: {from: prev, originator: source, destination: target}
    expect: {type: rreq, to: all}
  - rrep: {originator: target, destination: prev}
    expect: {type: rrep, to: prev}
    blame: LOADNG-11.2-NEIGHBOR
