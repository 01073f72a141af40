"""What compiling at build time gains: speed beside the first release, start-up and memory."""
