# RFC 6971 Appendix A.3. C gets the packet but A hears no ACK, and sends a copy through B.
#
#        +-- D --+
#    +-- B       |
#    A   +-- E --G
#    +.. C-- F --+
name: "A.3: missed acknowledgement"
nodes: [A, B, C, D, E, F, G]
links:
  - A-B
  - {from: A, to: C, ack_loss: 100%}
  - B-D
  - B-E
  - C-F
  - D-G
  - E-G
  - F-G
routes:
  - {at: A, to: G, via: [C, B]}
  - {at: B, to: G, via: [D, E]}
  - {at: C, to: G, via: [F]}
  - {at: D, to: G, via: [G]}
  - {at: E, to: G, via: [G]}
  - {at: F, to: G, via: [G]}
traffic:
  - {from: A, to: G, path: [A, C, F, G], copies: 2}
