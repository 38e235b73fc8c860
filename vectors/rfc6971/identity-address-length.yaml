# Played with the zeros behind the short address, and before it.
#
#   prev ──> device ──> chosen
title: A short Originator is not the EUI-64 that it pads to
requirements: [DFF-9.2-5]
tags: [boundary]
modes: [mesh-under]
profiles: [rfc6971, draft-03]
packets:
  base: {originator: short}
  twin: {like: base, differs_in: originator-length}
steps:
  - receive: {packet: base, from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {packet: twin, from: prev, hop_limit: 60}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 59}
