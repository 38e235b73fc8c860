# Every router counts from 0, so this is the rule in a young network.
#
#   prev ──> device ──> chosen
title: One sequence number from two Originators makes two packets
requirements: [DFF-9.2-5]
profiles: [rfc6971, draft-03]
packets:
  base: {}
  twin: {like: base, differs_in: originator}
steps:
  - receive: {packet: base, from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {packet: twin, from: prev, hop_limit: 60}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 59}
