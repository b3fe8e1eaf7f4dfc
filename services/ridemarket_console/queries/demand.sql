SELECT date_bin(make_interval(secs => :bar_s), published_at, 'epoch') AS starts_at,
       count(*) FILTER (WHERE status <> 'rejected') AS assigned,
       count(*) FILTER (WHERE status = 'rejected') AS rejected
FROM timely_tasks
GROUP BY 1
ORDER BY 1
