# Hareedy, Lanka, Guo and Dolecek: Code 1's shape on NLM.
name: code1
code: qc:gamma=5,kappa=41,z=82,q=4
optimize:
  channel: {kind: nlm, rber: 4.69e-3, reads: 3}
  stop: {time: 5m}
