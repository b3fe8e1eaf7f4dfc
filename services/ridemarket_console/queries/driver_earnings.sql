SELECT rides, fares, fees, commission, repaid, earned, paid, owed
FROM ledger.driver_earnings
WHERE market_id = :market_id AND driver_id = :driver_id
