# Step 6.2.6 reads as if it dropped every return; section 4 and Appendix A.2 show that it does
# not.
#
#   device <──> chosen
#      └──────> untried
title: The Originator sends its returned packet to another candidate
requirements: [DFF-9.2-6.2.7, DFF-9.1-5]
tags: [reading]
profiles: [rfc6971, draft-03]
steps:
  - originate: {}
    expect: {to: untried, dup: 0, ret: 0}
  - receive: {from: chosen, hop_limit: 40, ret: 1}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 39}
