# Hareedy, Lanka, Guo and Dolecek: Code 14 on the PR channel, by annealing.
name: code14
code: sc:p=23,cut=5/11/18,coupling=8,q=4
optimize:
  channel: {kind: pr, snr: 13}
  structure: both  # The search then has far fewer labels to choose, and covers the larger sets.
  max_a: 8  # The codewords of weight 8 lead the floor once those of weight 6 are gone.
  max_b: 2
  work: 8m
