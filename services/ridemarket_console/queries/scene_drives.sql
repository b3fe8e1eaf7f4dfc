SELECT * FROM drives WHERE departs_at <= :end AND arrives_at >= :start
