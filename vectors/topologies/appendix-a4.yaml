# RFC 6971 Appendix A.4. D's route leads to A, which sends the packet back; B then tries E.
#
#    +-------<- D
#    |   +------+
#    +-- B
#    A   +-- E --G
#    +-- C-- F --+
name: "A.4: a loop"
nodes: [A, B, C, D, E, F, G]
links:
  - A-B
  - A-C
  - A-D
  - B-D
  - B-E
  - C-F
  - E-G
  - F-G
routes:
  - {at: A, to: G, via: [B, C]}
  - {at: B, to: G, via: [D, E]}
  - {at: C, to: G, via: [F]}
  - {at: D, to: G, via: [A]}
  - {at: E, to: G, via: [G]}
  - {at: F, to: G, via: [G]}
traffic:
  - {from: A, to: G, path: [A, B, D, A, D, B, E, G], copies: 1}
