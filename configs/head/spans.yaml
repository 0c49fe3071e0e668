_target_: gumun.neural.heads.spans.SpanHead
weight: 1.0
span_size: 256
label_size: 96
dropout: 0.2
