# A duplicate that this router has not seen is a packet like any other.
#
#   prev ──> device ──> chosen
title: A new packet with DUP=1 keeps it
requirements: [DFF-7-DUP]
profiles: [rfc6971, draft-03]
steps:
  - receive: {from: prev, hop_limit: 64, dup: 1}
    expect: {to: untried, dup: 1, ret: 0, hop_limit: 63}
