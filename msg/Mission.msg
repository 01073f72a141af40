# A request as the planner understood it: names resolved, ids given and defaults filled in.
# srv/PlanTour explains the fields.
Task[] tasks
Location home
float64 max_tour_length
float64 max_tour_duration
float64 battery_capacity
float64 capacity
float64 speed
float64 service_time -1.0
float64 depot_time -1.0
float64 energy_per_metre -1.0
float64 carry_energy_per_metre -1.0
float64 energy_per_task -1.0
float64 energy_reserve -1.0
Location start
float64 remaining_range -1.0
float64 remaining_duration -1.0
float64 remaining_energy -1.0
float64 remaining_load -1.0
bool return_home true
