# Only a packet that gets a DFF header does.
#
#   device ──> chosen
title: Forwarding, returns and loops take no number
requirements: [DFF-12-STEP]
packets:
  first: {}
  foreign: {}
  second: {}
steps:
  - originate: {packet: first}
    expect: {to: untried, dup: 0, ret: 0}
  - receive: {packet: foreign, from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {packet: foreign, from: other, hop_limit: 50}
    expect: {to: other, dup: 0, ret: 1, hop_limit: 49}
  - receive: {packet: first, from: prev, hop_limit: 40}
    expect: {to: prev, dup: 0, ret: 1, hop_limit: 39}
  - receive: {packet: foreign, from: chosen, hop_limit: 30, ret: 1}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 29}
      - {to: prev, dup: 0, ret: 1, hop_limit: 29}
  - originate: {packet: second}
    expect: {to: untried, dup: 0, ret: 0, seq: next}
