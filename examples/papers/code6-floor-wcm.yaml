# Code 6's shape on CHMM with 3 reads, at an RBER where the sets dominate, by the WCM loop.
name: code6-floor-wcm
code: qc:gamma=4,kappa=20,z=46,q=4
optimize:
  channel: {kind: chmm, rber: 2.5e-3, reads: 3}
  method: wcm
  stop: {time: 150s}
