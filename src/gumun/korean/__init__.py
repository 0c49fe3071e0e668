"""What is known of the language, each fact once."""
