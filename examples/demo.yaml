# What `./dev demo` runs: find better shifts for a shortened array code, and measure the gain.
name: demo
code: scb:p=41,rows=0-2,columns=0-8
optimize:
  channel: {kind: awgn, ebn0: 6}
  decoder: {algorithm: min-sum, schedule: layered, fixed: 4.2, offset: 0.5, iterations: 20}
  precision: 0.3
