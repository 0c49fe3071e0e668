# The Distance Model of Kanayama et al. (2014): no grammar, and each arc judged alone. See triplet.yaml for the keys.
_target_: gumun.classical.triplet.system.DistanceSystem
variance: 0.5
augment: true
beam: 5
