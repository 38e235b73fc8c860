protocol: smf
title: Each unmarked packet gets an Identifier of its own
requirements: [SMF-6.1.1-FRESH, SMF-6.1.2-ADD]
tags: [table-2-row-5]
ip: 6
needs: [identifier, marks]
steps:
  - packet: {option: none, serial: 1}
    expect: marked
  - packet: {option: none, serial: 2}
    expect: marked
  - packet: {option: none, serial: 3}
    expect: marked
