protocol: smf
title: An IPv6 packet is still known after nine others
requirements: [SMF-6-LIFETIME]
ip: 6
steps:
  - packet: {serial: 1}
    expect: forward
  - packet: {serial: 2}
    expect: forward
  - packet: {serial: 3}
    expect: forward
  - packet: {serial: 4}
    expect: forward
  - packet: {serial: 5}
    expect: forward
  - packet: {serial: 6}
    expect: forward
  - packet: {serial: 7}
    expect: forward
  - packet: {serial: 8}
    expect: forward
  - packet: {serial: 9}
    expect: forward
  - packet: {serial: 10}
    expect: forward
  - packet: {from: other, serial: 1}
    expect: nothing
