"""What every service stands on: its settings, its servers, its logs and its health."""
