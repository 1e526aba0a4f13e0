"""Terminal text, tables, figures and HTML, made from a `Result` alone."""
