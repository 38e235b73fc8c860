# Three come from one Originator, with consecutive numbers.
#
#   prev ──> device ──> chosen
#               ^          :
#               └─ other <─┘
title: Six packets in flight are each remembered
requirements: [DFF-9.2-6, DFF-9.2-5.1]
profiles: [rfc6971, draft-03]
packets:
  one: {}
  two: {like: one, differs_in: sequence}
  three: {like: two, differs_in: sequence}
  four: {}
  five: {}
  six: {}
steps:
  - receive: {packet: one, from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {packet: two, from: prev, hop_limit: 63}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 62}
  - receive: {packet: three, from: prev, hop_limit: 62}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 61}
  - receive: {packet: four, from: prev, hop_limit: 61}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 60}
  - receive: {packet: five, from: prev, hop_limit: 60}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 59}
  - receive: {packet: six, from: prev, hop_limit: 59}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 58}
  - receive: {packet: one, from: prev, hop_limit: 50}
    expect: {to: prev, dup: 0, ret: 1, hop_limit: 49}
  - receive: {packet: two, from: prev, hop_limit: 49}
    expect: {to: prev, dup: 0, ret: 1, hop_limit: 48}
  - receive: {packet: three, from: prev, hop_limit: 48}
    expect: {to: prev, dup: 0, ret: 1, hop_limit: 47}
  - receive: {packet: four, from: prev, hop_limit: 47}
    expect: {to: prev, dup: 0, ret: 1, hop_limit: 46}
  - receive: {packet: five, from: prev, hop_limit: 46}
    expect: {to: prev, dup: 0, ret: 1, hop_limit: 45}
  - receive: {packet: six, from: prev, hop_limit: 45}
    expect: {to: prev, dup: 0, ret: 1, hop_limit: 44}
