# The flags share an octet, and only one of them is cleared.
#
#   prev ──> device ──> chosen
title: A new packet with both flags loses RET only
requirements: [DFF-9.2-5.2, DFF-7-DUP]
profiles: [rfc6971, draft-03]
steps:
  - receive: {from: prev, hop_limit: 64, dup: 1, ret: 1}
    expect: {to: untried, dup: 1, ret: 0, hop_limit: 63}
