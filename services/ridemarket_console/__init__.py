"""The live console: a read-only web page on the ledger."""
