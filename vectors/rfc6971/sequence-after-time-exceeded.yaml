# Time Exceeded is a new DFF packet, if the router sends one.
#
#   device ──> chosen
title: An ICMPv6 error may take a number, but never a used one
requirements: [DFF-12-UNIQUE, DFF-12-STEP]
tags: [reading]
packets:
  first: {}
  spent: {}
  second: {}
steps:
  - originate: {packet: first}
    expect: {to: untried, dup: 0, ret: 0}
  - receive: {packet: spent, from: prev, hop_limit: 1}
    expect: nothing
  - originate: {packet: second}
    expect: {to: untried, dup: 0, ret: 0, seq: next}
