# It is not decremented on the way out, nor for another try.
#
#   device ──x chosen
#      └─────> untried
title: The router's own packet starts with MAX_HOP_LIMIT
requirements: [DFF-8-MAX-HOP-LIMIT]
tags: [reading]
profiles: [rfc6971, draft-03]
steps:
  - originate: {}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: max}
