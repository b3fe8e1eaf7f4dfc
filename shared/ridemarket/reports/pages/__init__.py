"""What the reports are made of: charts as SVG, and HTML that needs no other file."""
