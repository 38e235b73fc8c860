# Mesh header addresses are big-endian, and MAC header addresses little-endian.
#
#   prev ──> device ──> chosen
title: Forwarded and own packets have a mesh header with Deep Hops Left, then dispatch 0x43
requirements: [DFF-13.2.2-MESH, DFF-13.2.2-ORDER, DFF-13.2.2-FIELDS, DFF-13.2.2-DISPATCH, DFF-13.2.2-RESERVED, DFF-13.2.2-LOWPAN]
modes: [mesh-under]
profiles: [rfc6971, draft-03]
packets:
  foreign: {}
  own: {}
steps:
  - receive: {packet: foreign, from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - originate: {packet: own}
    expect: {to: untried, dup: 0, ret: 0}
