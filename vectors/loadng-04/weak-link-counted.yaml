# The device file says which neighbour's link is weak.
protocol: loadng
title: A weak link is counted, and a sound one is not
requirements: [LOADNG-11.2-WEAK]
steps:
  - rreq: {from: weak, originator: source, weak_links: 2}
    expect: {type: rreq, weak_links: 3}
  - rreq: {from: prev, originator: stranger, weak_links: 2}
    expect: {type: rreq, weak_links: 2}
  - rrep: {from: weak, destination: stranger, weak_links: 0}
    expect: {type: rrep, to: prev, weak_links: 1}
