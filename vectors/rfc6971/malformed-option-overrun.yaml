# Its last octet would be the first of the UDP header. It leaves no tuple, so the sound packet
# after it is new.
#
#   prev ──> device ──x
title: An option that runs past its header is dropped
requirements: [DFF-9.2-1]
modes: [route-over]
steps:
  - receive: {from: prev, hop_limit: 64, form: option-overrun}
    expect: nothing
  - receive: {from: prev, hop_limit: 60}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 59}
