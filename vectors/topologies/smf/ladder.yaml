# E-CDS elects C, D, E and G, so a flood from A takes five transmissions in place of eight. The
# second flood has a Hop Limit of 2, and ends at E. DFF carries a unicast packet beside them.
#
#   A -- B -- D -- F
#    \   |    |    |
#     `- C -- E -- G -- H
name: "SMF: E-CDS on a ladder"
nodes: [A, B, C, D, E, F, G, H]
links: [A-B, A-C, B-C, B-D, C-E, D-E, D-F, E-G, F-G, G-H]
smf:
  algorithm: e-cds
traffic:
  - {from: A, to: all, deliver: all}
  - {from: A, to: all, at: 1s, hop_limit: 2}
  - {from: H, to: A, at: 2s, deliver: all}
