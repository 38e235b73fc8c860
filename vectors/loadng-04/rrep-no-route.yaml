# Section 17.3 says so in passing.
protocol: loadng
title: An RREP with no reverse route goes nowhere
requirements: [LOADNG-13.3-NEXT-HOP]
steps:
  - rrep: {originator: target, destination: source}
    expect: nothing
