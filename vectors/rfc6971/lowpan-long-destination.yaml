# F=0, with V=1 and with V=0.
#
#   prev ──> device ──> chosen
title: An EUI-64 destination is searched for, from either kind of Originator
requirements: [DFF-13.2.2-FIELDS, DFF-7-IDENTITY]
modes: [mesh-under]
profiles: [rfc6971, draft-03]
packets:
  mixed: {destination: long}
  both: {originator: long, destination: long}
steps:
  - receive: {packet: mixed, from: prev, hop_limit: 64}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 63}
      - {to: prev, dup: 0, ret: 1, hop_limit: 63}
  - receive: {packet: mixed, from: prev, hop_limit: 60}
    expect: {to: prev, dup: 0, ret: 1, hop_limit: 59}
  - receive: {packet: both, from: prev, hop_limit: 50}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 49}
      - {to: prev, dup: 0, ret: 1, hop_limit: 49}
  - receive: {packet: both, from: prev, hop_limit: 45}
    expect: {to: prev, dup: 0, ret: 1, hop_limit: 44}
