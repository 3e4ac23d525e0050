# Two binary codes of the same length and rate: the first columns of the plain array code,
# and columns designed to hold no absorbing set with a <= 6 and b <= 4.
name: plain against designed
compare:
  estimate:
    channel: {kind: awgn, ebn0: 6.5}
    decoder: {algorithm: soft-xor, fixed: 4.2}
    max_a: 8
    max_b: 4
    time: 1m
  candidates:
    - name: array code
      code: scb:p=47,rows=0-3,columns=0-19
    - name: designed columns
      design: {kind: columns, p: 47, rows: 0/1/3/4, length: 940}
