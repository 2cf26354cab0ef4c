"""The `done-cpta` command, one module per subcommand."""
