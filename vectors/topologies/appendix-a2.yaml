# RFC 6971 Appendix A.2. B fails to reach D and E, and returns the packet; A then tries C.
#
#        xxx D --+
#    +-- B       |
#    A   xxx E --G
#    +-- C-- F --+
name: "A.2: link failure"
nodes: [A, B, C, D, E, F, G]
links:
  - A-B
  - A-C
  - {between: B-D, down: true}
  - {between: B-E, down: true}
  - C-F
  - D-G
  - E-G
  - F-G
routes:
  - {at: A, to: G, via: [B, C]}
  - {at: B, to: G, via: [D, E]}
  - {at: C, to: G, via: [F]}
  - {at: D, to: G, via: [G]}
  - {at: E, to: G, via: [G]}
  - {at: F, to: G, via: [G]}
traffic:
  - {from: A, to: G, path: [A, B, A, C, F, G], copies: 1}
