# Hareedy, Lanka, Guo and Dolecek: Code 1's shape on NLM, by the WCM loop. At the paper's RBER of
# 4.69e-3, diffuse failures are about as common as those of the sets.
name: code1-wcm
code: qc:gamma=5,kappa=41,z=82,q=4
optimize:
  channel: {kind: nlm, rber: 3e-3, reads: 3}
  method: wcm
  stop: {time: 4m}
