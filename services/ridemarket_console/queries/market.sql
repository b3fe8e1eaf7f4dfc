SELECT market_id, policy, objective, currency, timezone, closed, halted
FROM ledger.markets
WHERE market_id = :market_id
