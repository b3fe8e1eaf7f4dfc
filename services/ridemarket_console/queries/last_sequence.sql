SELECT last_sequence, halted FROM ledger.markets WHERE market_id = :market_id
