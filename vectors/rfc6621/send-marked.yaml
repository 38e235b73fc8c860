protocol: smf
title: The device's own packets each get an Identifier, and are not forwarded back
requirements: [SMF-6.1-MARK, SMF-6.1.1-FORMAT, SMF-6.1.1-FRESH, SMF-5-OWN-IP]
tags: [rule-4]
ip: 6
needs: [identifier]
steps:
  - send: {}
    expect: marked
  - send: {}
    expect: marked
  - echo: {}
    expect: nothing
