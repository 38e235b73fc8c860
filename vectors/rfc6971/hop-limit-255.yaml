# It may be above the router's own MAX_HOP_LIMIT, which binds only its own packets.
#
#   prev ──> device ──> chosen
title: Hop Limit 255 goes on as 254
requirements: [DFF-9.2-3]
tags: [boundary]
profiles: [rfc6971, draft-03]
steps:
  - receive: {from: prev, hop_limit: 255}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 254}
