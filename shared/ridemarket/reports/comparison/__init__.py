"""Every policy and offline method on one market, side by side."""
