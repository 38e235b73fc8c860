# The tuple holds no Hop Limit, so a higher one than before is decremented as it is.
#
#   prev ──> device <──> chosen
#               └──────> untried
title: A returned packet takes its Hop Limit from the copy in hand
requirements: [DFF-9.2-3, DFF-9.2-6.2]
tags: [boundary]
profiles: [rfc6971, draft-03]
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {from: chosen, hop_limit: 255, ret: 1}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 254}
  - receive: {from: chosen, hop_limit: 128, ret: 1}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 127}
      - {to: prev, dup: 0, ret: 1, hop_limit: 127}
