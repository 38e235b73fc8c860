protocol: smf
title: A marked packet that was overtaken is still forwarded
requirements: [SMF-6.1.2-OPTION]
ip: 6
needs: [identifier]
steps:
  - packet: {serial: 2}
    expect: forward
  - packet: {serial: 4}
    expect: forward
  - packet: {serial: 3}
    expect: forward
  - packet: {serial: 1}
    expect: forward
  - packet: {from: other, serial: 4}
    expect: nothing
  - packet: {from: other, serial: 2}
    expect: nothing
  - packet: {from: other, serial: 1}
    expect: nothing
