"""The files that people have, as passages of plain text that know where they stood."""
