# Played once for each bit. A router may drop an Originator that its device file does not offer,
# but not return it as a loop.
#
#   prev ──> device ──> chosen
title: Packets that differ in any one bit of the Originator are two packets
requirements: [DFF-9.2-5]
tags: [boundary]
profiles: [rfc6971, draft-03]
packets:
  base: {}
  twin: {like: base, differs_in: originator-bit}
steps:
  - receive: {packet: base, from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {packet: twin, from: prev, hop_limit: 60}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 59}
