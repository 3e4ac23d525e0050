# Table I of Wang, Dolecek and Wesel: the array code.
name: the array code
code: array:p=47,gamma=4
simulate:
  channel: {kind: awgn, ebn0: 5.6}
  decoder: {algorithm: soft-xor, fixed: 4.2, iterations: 200}
  stop: {frames: 2e8}
