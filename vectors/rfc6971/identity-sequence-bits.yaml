# Played once for each bit.
#
#   prev ──> device ──> chosen
title: Packets that differ in any one bit of the sequence number are two packets
requirements: [DFF-9.2-5]
tags: [boundary]
profiles: [rfc6971, draft-03]
packets:
  base: {}
  twin: {like: base, differs_in: sequence-bit}
steps:
  - receive: {packet: base, from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {packet: twin, from: prev, hop_limit: 60}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 59}
