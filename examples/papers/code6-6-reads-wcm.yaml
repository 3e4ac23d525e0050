# Hareedy, Lanka, Guo and Dolecek: Code 6's shape on CHMM with 6 reads, by the WCM loop.
name: code6-6-reads-wcm
code: qc:gamma=4,kappa=20,z=46,q=4
optimize:
  channel: {kind: chmm, rber: 5e-3, reads: 6}
  method: wcm
  work: 4m
