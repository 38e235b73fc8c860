# The FCS or an old buffer would supply the missing octet. It leaves no tuple, so the sound packet
# after it is new.
#
#   prev ──> device ──x
title: A frame that ends inside the sequence number is dropped
requirements: [DFF-9.2-1]
modes: [mesh-under]
steps:
  - receive: {from: prev, hop_limit: 64, form: cut-sequence}
    expect: nothing
  - receive: {from: prev, hop_limit: 60}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 59}
