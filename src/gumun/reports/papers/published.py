"""Other people's figures, as they report them. None was rerun here."""

_PEER_METRICS = ("UPOS", "XPOS", "Lemmas", "UAS", "LAS")
# On the test set of a treebank and release, from raw text.
_PEERS = {
    ("Trankit, XLM-R large", "Kaist 2.5"): (95.13, 88.07, 92.36, 90.00, 88.22),
    ("Trankit, XLM-R large", "GSD 2.5"): (95.71, 90.88, 91.93, 89.87, 87.22),
    ("UDParse, XLM-R", "Kaist"): (96.21, None, 94.48, None, 88.44),
    ("UDParse, XLM-R", "GSD"): (96.97, None, 93.65, None, 86.84),
    ("UDPipe 2, mBERT", "Kaist 2.6"): (95.89, 87.82, 94.23, 89.41, 87.58),
    ("UDPipe 2, mBERT", "GSD 2.6"): (96.61, 90.19, 93.51, 88.68, 85.04),
    ("Best of CoNLL 2018", "Kaist 2.2"): (95.68, None, 94.39, None, 86.91),
    ("Best of CoNLL 2018", "GSD 2.2"): (96.33, None, 94.02, None, 85.14),
    ("Stanza 1.0", "Kaist 2.5"): (95.45, 86.31, 93.02, 88.41, 86.38),
    ("Stanza 1.0", "GSD 2.5"): (96.18, 90.14, 92.69, 87.29, 83.53),
    ("UDPipe 2", "Kaist 2.17"): (None, None, None, None, 86.97),
    ("UDPipe 2", "GSD 2.17"): (None, None, None, None, 84.57),
    ("Stanza 1.5.1", "Kaist 2.12"): (None, None, None, None, 85.50),
    ("Stanza 1.5.1", "GSD 2.12"): (None, None, None, None, 82.48),
}
PEERS = {
    peer: {metric: figure for metric, figure in zip(_PEER_METRICS, figures, strict=True) if figure is not None}
    for peer, figures in _PEERS.items()
}

# Bracket F1 on PKT in Chung, Post and Gildea (2010), by our experiment's name without its treebank prefix.
CHUNG = {
    "pcfg": 52.78,  # Table 1
    "pcfg_function_tags": 56.18,  # Table 3
    "latent": 79.93,  # Table 4: five cycles, max-sum
    "null_ellipsis": 52.85,  # Table 5, as are the next four
    "null_traces": 55.88,
    "null_relative": 56.74,
    "null_pronouns": 57.56,
    "null_latent": 89.56,
    "spinal_tsg_left": 59.49,  # Table 7, as are the next two
    "spinal_tsg_right": 66.05,
    "spinal_tsg": 66.28,
    "sampled_tsg": 68.93,  # Section 6.2
}

# Table 8 of Kanayama et al. (2014), on PKT and the EDR corpus: for each Japanese size, a score for each Korean size.
KANAYAMA_KOREAN_SIZES = (0, 50, 98, 197, 383, 750, 1502, 3006)
KANAYAMA = {
    "ja_ko_triplet": {
        0: (80.61, 82.21, 82.36, 83.13, 83.62, 84.03, 84.41, 84.77),
        10000: (81.58, 82.43, 82.70, 83.28, 83.91, 84.06, 84.28, 84.65),
    },
    "ja_ko_distance": {
        0: (71.63, 79.31, 80.53, 80.91, 81.86, 82.10, 82.50, 82.66),
        5000: (54.92, 79.54, 80.72, 80.85, 81.76, 81.94, 82.50, 82.54),
    },
}
