# Own packets and forwarded ones share the Processed Set.
#
#   prev ──> device ──> chosen
title: Another router's packet may have the number of the router's own
requirements: [DFF-9.2-5, DFF-9.1-5]
profiles: [rfc6971, draft-03]
packets:
  own: {}
  foreign: {like: own, differs_in: originator}
steps:
  - originate: {packet: own}
    expect: {to: untried, dup: 0, ret: 0}
  - receive: {packet: foreign, from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {packet: own, from: other, hop_limit: 40}
    expect: {to: other, dup: 0, ret: 1, hop_limit: 39}
