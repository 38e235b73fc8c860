# A finds C, but D is cut off: A's RREQ and both repeats of it get no answer.
#
#   A -- B -- C xxx D
name: "LOADng: a discovery fails"
nodes: [A, B, C, D]
links: [A-B, B-C, {between: C-D, down: true}]
routes: loadng
traffic:
  - {from: A, to: C, at: 0s, path: [A, B, C]}
  - {from: A, to: D, at: 1s, deliver: none}
