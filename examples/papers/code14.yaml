# Hareedy, Lanka, Guo and Dolecek: Code 14 on the PR channel, by annealing.
name: code14
code: sc:p=23,cut=5/11/18,coupling=8,q=4
optimize:
  channel: {kind: pr, snr: 13}
  work: 8m
