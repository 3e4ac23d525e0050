# Hareedy, Lanka, Guo and Dolecek: Code 16 on AWGN, by the WCM loop.
name: code16-wcm
code: sc:p=29,cut=5/11/18/24,coupling=5,q=8
optimize:
  channel: {kind: awgn, ebn0: 4.5}
  oscillating: yes
  method: wcm
  variant: gast
  work: 12m
