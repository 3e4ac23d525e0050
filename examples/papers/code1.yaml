# Hareedy, Lanka, Guo and Dolecek: Code 1's shape on NLM, by annealing.
name: code1
code: qc:gamma=5,kappa=41,z=82,q=4
optimize:
  channel: {kind: nlm, rber: 3.6e-3, reads: 3}
  work: 12m
