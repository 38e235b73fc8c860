# RFC 6971 Appendix A.1. Every router follows its route.
#
#        +-- D --+
#    +-- B       |
#    A   +-- E --G
#    +-- C-- F --+
name: "A.1: normal delivery"
nodes: [A, B, C, D, E, F, G]
links:
  - A-B
  - A-C
  - B-D
  - B-E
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
  - {from: A, to: G, path: [A, B, D, G], copies: 1}
