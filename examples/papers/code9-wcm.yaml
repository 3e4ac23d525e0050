# Hareedy, Lanka, Guo and Dolecek: Code 9's shape on NLM, by the WCM loop.
name: code9-wcm
code: qc:gamma=3,kappa=27,z=74,q=4
optimize:
  channel: {kind: nlm, wear: 5, reads: 6}
  change: all
  method: wcm
  work: 6m
