_target_: gumun.experiments.tracking.Tracker
