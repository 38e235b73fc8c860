# With MAX_HOP_LIMIT 3, a packet reaches the third router and no further (section 9.2, steps 2 to 4).
#
#    A -- B -- C -- D -- E
name: the Hop Limit is used up
nodes: [A, B, C, D, E]
links: [A-B, B-C, C-D, D-E]
max_hop_limit: 3
traffic:
  - {from: A, to: D, path: [A, B, C, D]}
  - {from: A, to: E, at: 1s, deliver: none}
