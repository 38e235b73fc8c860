# The Final Destination lacks an octet. It leaves no tuple, so the sound packet after it is new.
#
#   prev ──> device ──x
title: A frame that ends inside the mesh header is dropped
requirements: [DFF-9.2-1]
modes: [mesh-under]
steps:
  - receive: {from: prev, hop_limit: 64, form: cut-mesh-header}
    expect: nothing
  - receive: {from: prev, hop_limit: 60}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 59}
