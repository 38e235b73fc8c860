# The toy protocol's reference node. Here the word `dffdrill` means toy_dffdrill.
protocol: toy
link: {type: pipe, framing: ieee802154}
command: [dffdrill, node, --device, toy-pipe.yaml]
pan: 0xabcd
device: {mac: 0x0010}
neighbors:
  a: {mac: 0x0001}
