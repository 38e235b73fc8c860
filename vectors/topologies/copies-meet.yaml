# A hears no ACK from B, and sends a copy through C. Both copies reach D, which may return the
# second as a loop (section 9.2) or send it on (section 4.2). Either way one must arrive.
#
#    +.. B --+   +-- E --+
#    A       D --+       G
#    +-- C --+   +-- F --+
name: two copies meet at one router
nodes: [A, B, C, D, E, F, G]
links: [{from: A, to: B, ack_loss: 100%}, A-C, B-D, C-D, D-E, D-F, E-G, F-G]
routes:
  - {at: A, to: G, via: [B, C]}
  - {at: B, to: G, via: [D]}
  - {at: C, to: G, via: [D]}
  - {at: D, to: G, via: [E, F]}
  - {at: E, to: G, via: [G]}
  - {at: F, to: G, via: [G]}
traffic:
  - {from: A, to: G, deliver: all}
