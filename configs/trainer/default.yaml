# Arguments of lightning.Trainer; any other can be given as trainer.NAME=VALUE.
accelerator: auto
devices: 1
# `auto` is mixed precision where the hardware has it.
precision: auto
max_epochs: 20
gradient_clip_val: 5.0
check_val_every_n_epoch: 1
