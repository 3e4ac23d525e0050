# Hareedy, Lanka, Guo and Dolecek: Code 6's shape on CHMM with 6 reads, by annealing.
name: code6-6-reads
code: qc:gamma=4,kappa=20,z=46,q=4
optimize:
  channel: {kind: chmm, rber: 1.1e-2, reads: 6}
  stop: {time: 150s}
