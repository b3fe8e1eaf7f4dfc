-- Newest first. Any one answer dates a market well enough, and costs one look at an index.
SELECT market_id, policy, closed, halted, coalesce(
    (SELECT recorded_at FROM ledger.assignments WHERE market_id = markets.market_id LIMIT 1),
    (SELECT recorded_at FROM ledger.rejections WHERE market_id = markets.market_id LIMIT 1)
) AS recorded_at
FROM ledger.markets
ORDER BY recorded_at DESC NULLS LAST, market_id
LIMIT :most
