# Code 6's shape on CHMM with 3 reads, at an RBER where the sets dominate, by annealing.
name: code6-floor
code: qc:gamma=4,kappa=20,z=46,q=4
optimize:
  channel: {kind: chmm, rber: 2.5e-3, reads: 3}
  stop: {time: 150s}
