"""What a market is: tasks, drivers, travel, and what a plan is worth."""
