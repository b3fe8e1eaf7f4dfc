"""The paper's evaluation (Section VI), on any trace."""
