# A finds the short way to D. Then C-D breaks under the second packet: DFF takes that packet round,
# an RERR goes back to A, and the third packet waits for a new discovery.
#
#   A -- B -- C xxx D
#        |          |
#        E --- F -- G
name: "LOADng: a link breaks"
nodes: [A, B, C, D, E, F, G]
links: [A-B, B-C, C-D, B-E, E-F, F-G, G-D]
changes:
  - {at: 500ms, between: C-D, down: true}
routes: loadng
traffic:
  - {from: A, to: D, at: 0s, path: [A, B, C, D]}
  - {from: A, to: D, at: 1s, deliver: all}
  - {from: A, to: D, at: 2s, path: [A, B, E, F, G, D]}
