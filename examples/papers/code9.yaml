# Hareedy, Lanka, Guo and Dolecek: Code 9's shape on NLM, by annealing.
name: code9
code: qc:gamma=3,kappa=27,z=74,q=4
optimize:
  channel: {kind: nlm, wear: 5, reads: 6}
  change: all
  work: 6m
