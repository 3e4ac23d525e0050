# Hareedy, Lanka, Guo and Dolecek: Code 1's shape on NLM, by the WCM loop.
name: code1-wcm
code: qc:gamma=5,kappa=41,z=82,q=4
optimize:
  channel: {kind: nlm, rber: 3.6e-3, reads: 3}
  method: wcm
  work: 12m
