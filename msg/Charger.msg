Location place
float64 power   # W; 0: the shift's charge_power
string dock_id  # in Nav2's docking server; empty: the robot charges where it stands
