# Forwarded packets do not count.
#
#   device ──> chosen
title: The first packet has sequence number 0
requirements: [DFF-12-START]
from_power_up: true
packets:
  foreign: {}
  first: {}
  second: {}
steps:
  - receive: {packet: foreign, from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - originate: {packet: first}
    expect: {to: untried, dup: 0, ret: 0, seq: 0}
  - originate: {packet: second}
    expect: {to: untried, dup: 0, ret: 0, seq: 1}
