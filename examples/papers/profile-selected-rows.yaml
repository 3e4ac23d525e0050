# Table I of Wang, Dolecek and Wesel: the code with selected rows.
name: the code with selected rows
code: scb:p=47,rows=0/1/3/4
simulate:
  channel: {kind: awgn, ebn0: 5.6}
  decoder: {algorithm: soft-xor, fixed: 4.2, iterations: 200}
  stop: {frames: 2e8}
