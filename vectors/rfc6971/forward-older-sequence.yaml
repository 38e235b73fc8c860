# DFF keeps a set, not a high-water mark: packets overtake one another.
#
#   prev ──> device ──> chosen
title: A lower sequence number from the same Originator is new
requirements: [DFF-9.2-5]
profiles: [rfc6971, draft-03]
packets:
  base: {seq: 65535}
  after: {like: base, differs_in: sequence}
steps:
  - receive: {packet: base, from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {packet: after, from: prev, hop_limit: 60}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 59}
