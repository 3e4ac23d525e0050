# Hareedy, Lanka, Guo and Dolecek: Code 6's shape on CHMM with 3 reads, by the WCM loop.
name: code6-3-reads-wcm
code: qc:gamma=4,kappa=20,z=46,q=4
optimize:
  channel: {kind: chmm, rber: 2.5e-3, reads: 3}
  method: wcm
  work: 6m
