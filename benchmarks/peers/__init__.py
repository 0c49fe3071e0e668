"""gumun beside Kiwi, spaCy, Stanza and UDPipe 1. The method is in docs/benchmarks.md."""
