SELECT last_sequence, halted FROM ledger.market_summary WHERE market_id = :market_id
