"""From an engine's scores to analyses, in the same steps for every engine. Never imports torch."""
