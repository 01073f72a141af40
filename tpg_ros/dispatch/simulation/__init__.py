"""Play a day of jobs with the real dispatcher and the real executors, on robots of paper."""
