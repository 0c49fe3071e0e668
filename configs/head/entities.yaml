_target_: gumun.neural.heads.entities.EntityHead
weight: 1.0
size: 64
# Its own convolutions over the characters, above the encoder.
convolutions: 1
dropout: 0.1
