# The route leads down an alley whose last link is dead, so the packet comes back three hops. The
# alley opens after 10 s, by when the first packet's tuples are gone.
#
#    A -- B -- C -- D -- E xxx G
#         +-------- F ---------+
name: a packet comes back from a blind alley
nodes: [A, B, C, D, E, F, G]
links: [A-B, B-C, C-D, D-E, {between: E-G, down: true}, B-F, F-G]
changes:
  - {at: 10s, between: E-G, down: false}
routes:
  - {at: A, to: G, via: [B]}
  - {at: B, to: G, via: [C, F]}
  - {at: C, to: G, via: [D]}
  - {at: D, to: G, via: [E]}
  - {at: E, to: G, via: [G]}
  - {at: F, to: G, via: [G]}
traffic:
  - {from: A, to: G, path: [A, B, C, D, E, D, C, B, F, G], copies: 1}
  - {from: A, to: G, at: 11s, path: [A, B, C, D, E, G], copies: 1}
