SELECT * FROM assigned WHERE task_id = :task_id
