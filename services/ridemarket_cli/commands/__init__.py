"""One module per command. Each imports its machinery only when run, to keep `--help` quick."""
