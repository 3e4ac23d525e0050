# Table I of Wang, Dolecek and Wesel: the shortened code.
name: the shortened code
code: scb:p=79,rows=0/1/3/4,columns=2/6/7/14/17/18/22/26/27/30/36-38/46/47/49/55-58/61/62/65-67/76-78
simulate:
  channel: {kind: awgn, ebn0: 5.2}
  decoder: {algorithm: soft-xor, fixed: 4.2, iterations: 200}
  stop: {frames: 1e8}
