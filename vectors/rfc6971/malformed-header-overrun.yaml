# Hdr Ext Len promises more than the packet holds. It leaves no tuple, so the sound packet after
# it is new.
#
#   prev ──> device ──x
title: A hop-by-hop header that runs past its packet is dropped
requirements: [DFF-9.2-1]
modes: [route-over]
steps:
  - receive: {from: prev, hop_limit: 64, form: header-overrun}
    expect: nothing
  - receive: {from: prev, hop_limit: 60}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 59}
