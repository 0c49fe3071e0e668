"""What any long program needs of its process and installation: threads, compiled code, progress and settings."""

VERSION = "0.1.0"
