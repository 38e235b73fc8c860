# A router that holds packets back must remember each as it arrives, and not as it leaves.
protocol: smf
title: An IPv6 packet that comes twice at once is forwarded once
requirements: [SMF-7.1-ONCE]
ip: 6
steps:
  - packet: {twice: true}
    expect: forward
