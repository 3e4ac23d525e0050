# Hareedy, Lanka, Guo and Dolecek: Code 6's shape on CHMM with 3 reads, by annealing.
name: code6-3-reads
code: qc:gamma=4,kappa=20,z=46,q=4
optimize:
  channel: {kind: chmm, rber: 2.5e-3, reads: 3}
  work: 6m
