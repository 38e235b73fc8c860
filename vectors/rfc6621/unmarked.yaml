protocol: smf
title: An unmarked packet gets the option, and is known by it when it comes back
requirements: [SMF-6.1.2-ADD, SMF-6.1.1-FORMAT]
tags: [table-2-row-5]
ip: 6
needs: [identifier, marks]
steps:
  - packet: {option: none}
    expect: marked
  - echo: {}
    expect: nothing
