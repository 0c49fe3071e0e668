_target_: gumun.neural.ensemble.system.Ensemble
# Trained models: the folder of a sweep, or a list such as [runs/a,runs/b].
members: ???
