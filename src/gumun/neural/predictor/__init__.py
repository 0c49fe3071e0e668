"""What both engines do around a network to analyse any sentence. Never imports torch."""
