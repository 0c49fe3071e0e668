# The Triplet/Quadruplet Model of Kanayama et al. (2014).
_target_: gumun.classical.triplet.system.TripletSystem
# Of the Gaussian prior on each weight.
variance: 0.5
# Give each feature a general, a Korean and a Japanese copy (Daumé 2007); false simply joins the corpora.
augment: true
beam: 5
# For compound nouns and auxiliaries: adapted, figure4 (the compound rule as the paper prints it) or none.
heuristics: adapted
