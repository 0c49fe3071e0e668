_target_: gumun.neural.encoders.transformer.TransformerEncoder
# A Hugging Face encoder, or a folder that holds one.
name: FacebookAI/xlm-roberta-base
# Its branch, tag or commit on the hub; null is the main branch. A run keeps to the commit that it began with.
revision: null
# Of the pretrained weights, with AdamW. Everything else learns at model.training.learning_rate.
learning_rate: 5.0e-5
# Keep only so many layers from the bottom; null keeps all.
layers: null
freeze_embeddings: false
# So many layers from the bottom stay as they are, and with them the embeddings.
frozen_layers: 0
# Train LoRA adapters of this rank in the layers above the frozen ones, and store only those. It needs the extra `lora`.
lora_rank: null
# Their scale is lora_alpha / lora_rank; null is twice the rank.
lora_alpha: null
# null is ten times learning_rate.
lora_learning_rate: null
# The heads read a learned mix of so many layers from the top.
mixed_layers: 4
# Recompute each layer in the backward pass: less memory, more time.
gradient_checkpointing: false
# Keep the model's dropout on attention weights. Drawing its masks is slow on a CPU.
attention_dropout: false
# More subwords than this, or than the model takes, are read in overlapping windows.
window: 512
character_size: 192
convolutions: 2
word_size: 512
# Residual BiLSTMs over the words, as in the compact encoder.
lstm_layers: 0
# The frozen layers read each sentence once, and the result stays in memory. For XLM-R base that is 12 KB a word with
# every layer frozen, and 4 KB below layers that learn.
cache: false
# Keep that in this file too, for resumed runs and for other runs on the same sentences. Memory then holds 4 GB.
cache_file: null
dropout: 0.1
